"""Sizes past which an input is refused before memory is taken. docs/inputs.md lists them."""

INPUT_BYTES = 10**9  # of all the files of one input
UNPACKED_BYTES = 10**9  # of all that one archive or workbook holds
FILES = 100_000  # of one input
CELLS = 100_000_000  # of a sheet, or a Parquet or NetCDF table
COLUMNS = 20_000
TURBINES = 900
