"""The trader, the markets, AGC, the operator's rules and settlement."""
