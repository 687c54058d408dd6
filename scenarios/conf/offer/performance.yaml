# regulation up to the forecast percentile that meets the monthly rule
name: performance
