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
        values = pd.to_numeric(_plain(table, text.mask(is_missing, "")), errors="coerce")
    numbers = values.to_numpy(float)
    if (bad := np.flatnonzero(~np.isfinite(numbers) & ~is_missing.to_numpy())).size:
        raise table.mistake(
            bad[0],
            f"{text.iloc[bad[0]]!r} under {column} is not a number, or not written like the "
            "others. Correct it, or leave the cell empty.",
        )
    return numbers


def _plain(table: Table, text: pd.Series) -> pd.Series:
    """Without currency signs and separators. One decimal mark holds for the whole column."""
    text = text.str.replace(re.compile(r"[\s$€£']"), "", regex=True).str.replace("\u2212", "-")
    text = text.str.replace(r"^\((.*)\)$", r"-\1", regex=True)
    with_point, with_comma = text.str.fullmatch(_WITH_POINT), text.str.fullmatch(_WITH_COMMA)
    has_comma = text.str.contains(",")
    # Where 1,234 could be either, semicolons between the cells are the sign of decimal commas,
    # and commas of the other. Tabs are no sign.
    if table.delimiter in ("\t", "|") and has_comma.any() and (with_point & with_comma).all():
        row = int(has_comma.argmax())
        raise table.mistake(
            row, f"the comma in {text.iloc[row]} may mark decimals or thousands. Write 1234.5."
        )
    if (with_comma.sum(), table.delimiter == ";") > (with_point.sum(), False):
        return text.where(with_comma).str.replace(".", "").str.replace(",", ".")
    return text.where(with_point).str.replace(",", "")
