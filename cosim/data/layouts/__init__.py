"""Find the cells of a table that hold prices, the AGC signal or wind, and return `readings`."""
