"""Numbers as people and spreadsheets write them."""

import re

import numpy as np
import pandas as pd

from cosim.data.table import Table

_MISSING = ("", "-", "na", "n/a", "#n/a", "nan", "null", "none")


def _grammar(thousands: str, point: str) -> str:
    whole = rf"[1-9]\d{{0,2}}(?:[{thousands}]\d{{3}})+|\d*"
    return rf"[+-]?(?:{whole})(?:[{point}]\d*)?(?:[eE][+-]?\d+)?"


_WITH_POINT, _WITH_COMMA = _grammar(",", "."), _grammar(".", ",")


def read_numbers(table: Table, column: str) -> np.ndarray:
    """The column as floats, with NaN where a cell is empty or says so."""
    text = table.text(column)
    is_missing = text.str.lower().isin(_MISSING)
    values = pd.to_numeric(text.mask(is_missing), errors="coerce")
    if (values.isna() & ~is_missing).any():
        values = pd.to_numeric(_plain(text.mask(is_missing, ""), table.delimiter), errors="coerce")
    numbers = values.to_numpy(float)
    if (bad := np.flatnonzero(~np.isfinite(numbers) & ~is_missing.to_numpy())).size:
        raise table.mistake(
            bad[0],
            f"{text.iloc[bad[0]]!r} under {column} is not a number, or not written like the "
            "others. Correct it, or leave the cell empty.",
        )
    return numbers


def _plain(text: pd.Series, delimiter: str) -> pd.Series:
    """Without currency signs and separators. One decimal mark holds for the whole column."""
    text = text.str.replace(re.compile(r"[\s$€£']"), "", regex=True).str.replace("\u2212", "-")
    text = text.str.replace(r"^\((.*)\)$", r"-\1", regex=True)
    with_point, with_comma = text.str.fullmatch(_WITH_POINT), text.str.fullmatch(_WITH_COMMA)
    # Where 1,234 could be either, semicolons between the cells are the sign of decimal commas.
    if (with_comma.sum(), delimiter == ";") > (with_point.sum(), False):
        return text.where(with_comma).str.replace(".", "").str.replace(",", ".")
    return text.where(with_point).str.replace(",", "")
