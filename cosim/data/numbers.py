"""Parse numbers as people and spreadsheets write them: with separators, currency signs and gaps."""

import numpy as np
import pandas as pd

from cosim.data.table import TEXT, Table

_MISSING = r"(?i)[-–—.?]*|#?n[/.]?[ae]\.?|-?nan|nat|null|none|missing|<na>|#[a-z/0]+[!?]"
_SIGNS = r"(?i)[\s$€£'’]|^(?:usd|eur|us)|(?:usd|eur)$"


def _grammar(thousands: str, point: str) -> str:
    whole = rf"[1-9]\d{{0,2}}(?:[{thousands}]\d{{3}})+|\d+"
    return rf"[+-]?(?:(?:{whole})(?:[{point}]\d*)?|[{point}]\d+)(?:[eE][+-]?\d+)?"


_WITH_POINT, _WITH_COMMA = _grammar(",", "."), _grammar(".", ",")
_PLAIN = r"-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?"


def plain_text(table: Table, column: str) -> pd.Series:
    """Return a column's text normalised to ordinary digits, minus signs and single spaces."""
    text = table.text(column)
    if text.str.contains(r"[^ -~]|  ").any():
        text = text.astype(object).str.normalize("NFKC").astype(TEXT)
        text = text.str.replace(r"\s+", " ", regex=True)
        text = text.str.replace("[\u200b\u200e\ufeff]", "", regex=True).str.replace("\u2212", "-")
    return text


def read_numbers(table: Table, column: str) -> np.ndarray:
    """Parse a column as floats, with NaN for a cell that is empty or marked missing (such as n/a).

    Raises InputError, naming the row, for any other cell that is not a number.
    """
    text = plain_text(table, column)
    is_given = ~text.str.fullmatch(f"(?:{_MISSING})").to_numpy(bool)
    given = text if is_given.all() else text[is_given]
    if not given.str.fullmatch(_PLAIN).all():
        given = _plain(table.where(is_given), given)
    numbers = np.full(len(text), np.nan)
    numbers[is_given] = given.astype("float64[pyarrow]").to_numpy(float, na_value=np.nan)
    if (bad := np.flatnonzero(~(abs(numbers) < 1e300) & is_given)).size:
        raise table.mistake(
            bad[0],
            f"{text.iloc[bad[0]][:80]!r} under {table.header([column])} is not a number, or not "
            "written like the others. Correct it, or leave the cell empty.",
        )
    return numbers


def holds_numbers(table: Table, column: str) -> bool:
    """Return whether most of a sample of the column's non-missing cells look like numbers."""
    unspaced = ["".join(cell.split()) for cell in table.sample(column)]
    cells = pd.Series(unspaced, dtype=TEXT).str.replace(_SIGNS, "", regex=True)
    cells = cells[~cells.str.fullmatch(f"(?:{_MISSING})")]
    return 2 * cells.str.fullmatch(r"[-+−(]?[\d.,]+(?:[eE][-+]?\d+)?\)?").sum() > len(cells)


def _plain(table: Table, text: pd.Series) -> pd.Series:
    """Strip currency signs and thousands separators, with one decimal mark for the whole column."""
    text = text.str.replace(r"^=?\"(.*)\"$", r"\1", regex=True).str.replace(_SIGNS, "", regex=True)
    text = text.str.replace(r"^\((.*)\)$|^–(.*)$|^([^-]*)-$", r"-\1\2\3", regex=True)
    with_point, with_comma = text.str.fullmatch(_WITH_POINT), text.str.fullmatch(_WITH_COMMA)
    has_comma = text.str.contains(",")
    # Where 1,234 is ambiguous, a semicolon delimiter implies a decimal comma, and a comma delimiter
    # implies a thousands separator. Tabs and bars imply neither.
    if table.delimiter in ("\t", "|") and has_comma.any() and (with_point & with_comma).all():
        row = int(has_comma.argmax())
        raise table.mistake(
            row, f"the comma in {text.iloc[row]} may mark decimals or thousands. Write 1234.5."
        )
    if (with_comma.sum(), table.delimiter == ";") > (with_point.sum(), False):
        text = text.where(with_comma).str.replace(".", "").str.replace(",", ".")
    else:
        text = text.where(with_point).str.replace(",", "")
    return text.str.lstrip("+")
