"""Reports: a result rendered as one HTML file that opens without a network."""
