"""Size limits, above which an input is refused before it takes memory. See docs/inputs.md."""

INPUT_BYTES = 10**9  # the total size of the files of one input
UNPACKED_BYTES = 10**9  # the unpacked size of one archive or workbook
FILES = 100_000  # the number of files in one input
CELLS = 100_000_000  # the cells in a sheet, or in a Parquet or NetCDF table
COLUMNS = 20_000
TURBINES = 900
