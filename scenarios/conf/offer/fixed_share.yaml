# regulation of a fixed share of rated power, up to the median forecast
name: fixed_share
