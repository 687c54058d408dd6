"""Read a Parquet file as a table of text."""

import pandas as pd

from cosim.data.table import Table, check_cells, table_of_columns
from cosim.errors import InputError, cause_of

PARQUET_MARK = b"PAR1"


def parquet_table(name: str, content: bytes) -> Table:
    """Convert a Parquet file's columns to text, with zoned times in UTC. Skips nested columns."""
    import pyarrow.compute
    from pyarrow.parquet import ParquetFile

    try:
        file = ParquetFile(pyarrow.BufferReader(content))
        check_cells(name, file.metadata.num_rows, file.metadata.num_columns)
        stored = file.read(use_threads=False)
        columns = {}
        for label, column in zip(stored.column_names, stored.columns, strict=True):
            if not pyarrow.types.is_nested(column.type):
                is_zoned = pyarrow.types.is_timestamp(column.type) and column.type.tz
                plain = column.cast(pyarrow.timestamp(column.type.unit)) if is_zoned else column
                text = plain.cast(pyarrow.large_string())
                if is_zoned:
                    text = pyarrow.compute.utf8_replace_slice(text, 99, 99, "Z")
                text = text.fill_null("")
                text.validate(full=True)
                columns[label] = pd.arrays.ArrowStringArray(text)
    except (pyarrow.ArrowException, OSError, ValueError) as error:
        raise InputError(
            f"{name} cannot be opened as Parquet ({cause_of(error)}). Fetch or save it again."
        ) from error
    return table_of_columns(name, columns, "Parquet")
