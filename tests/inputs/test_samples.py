"""Our samples give the same series however they are saved again."""

import csv
import gzip
import io
import re
import zipfile
from datetime import datetime
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from cosim.kernel.clock import utc_text

SAMPLES = sorted((Path(__file__).parent / "samples").glob("*.csv"))
FORMULAS = {
    "price": lambda n: 1100.25 - 37.5 * n,
    "reg_up": lambda n: n + 0.5,
    "reg_down": lambda n: n / 4,
    "wind_speed": lambda n: (8 + 4 * np.sin(n / 5)).round(2),
    "wind_direction": lambda n: (300 + 7 * n) % 360,
    "signal": lambda n: (n - 25) / 40,
}
DECIMAL = re.compile(r"-?\d+\.\d+")


def text(rows, delimiter=",", **options):
    lines = io.StringIO()
    csv.writer(lines, delimiter=delimiter, **options).writerows(rows)
    return lines.getvalue()


def each(rows, change, pattern=DECIMAL):
    return [[change(cell) if pattern.fullmatch(cell) else cell for cell in row] for row in rows]


def accounted(cell):
    return f"(${-float(cell):,})" if cell.startswith("-") else f"${float(cell):,}"


def in_german(cell):
    return f"{float(cell):,}".translate(str.maketrans(",.", ".,"))


def as_serial(cell):
    return str((pd.Timestamp(cell) - pd.Timestamp("1899-12-30")) / pd.Timedelta(days=1))


def workbook(top, body):
    def typed(cell):
        if re.fullmatch(r"\d\d/\d\d/\d{4}|[\d-]{10} [\d:]{8}", cell):
            return pd.Timestamp(cell).to_pydatetime()
        if re.fullmatch(r"\d\d:00", cell):
            return pd.Timedelta(hours=int(cell[:2])).to_pytimedelta()
        return float(cell) if DECIMAL.fullmatch(cell) else cell

    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Saved on", datetime(2024, 5, 6)])
    for part in (body[:20], body[20:]):
        sheet = book.create_sheet()
        for row in top + part:
            sheet.append([None, *map(typed, row)])
    book.save(file)
    return file.getvalue()


def zipped(top, body):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("README.txt", "Two parts")
        archive.writestr("__MACOSX/._1.csv", b"\0\5")
        archive.writestr("parts/1.csv", text(top + body[:20]))
        archive.writestr("parts/2.csv", text(top + body[20:]))
    return file.getvalue()


# Each takes the rows down to the header, and those below it.
WAYS = {
    "as it is": lambda top, body: text(top + body),
    "byte-order mark": lambda top, body: text(top + body).encode("utf-8-sig"),
    "UTF-16": lambda top, body: text(top + body, "\t").encode("utf-16"),
    "UTF-16 unmarked": lambda top, body: text(top + body).encode("utf-16-be"),
    "Windows-1252": lambda top, body: text([["Résumé"], *top, *body]).encode("cp1252"),
    "old Mac lines": lambda top, body: text(top + body, lineterminator="\r"),
    "all quoted": lambda top, body: text(top + body, quoting=csv.QUOTE_ALL),
    "decimal commas": lambda top, body: "sep=;\n" + text(top + each(body, in_german), ";"),
    "dollars": lambda top, body: text(top + each(body, accounted)),
    "capitals": lambda top, body: text(top + body).upper(),
    "small letters": lambda top, body: text(top + body).lower(),
    "spaces": lambda top, body: text(top + body).replace(",", " , "),
    "title": lambda top, body: text([["My data"], ["Date", "2024-05-06"], [], *top, *body]),
    "empty rows": lambda top, body: text([*top, [], *body[:9], ["", ""], *body[9:], [], []]),
    "footer": lambda top, body: text([*top, *body, ["Total", "12.5"], ["Source: us"]]),
    "pasted twice": lambda top, body: text(top + body[:30] + top[-1:] + body[28:]),
    "newest first": lambda top, body: text(top + body[::-1]),
    "halves swapped": lambda top, body: text(top + body[40:] + body[:40]),
    "columns reversed": lambda top, body: text(row[::-1] for row in top + body),
    "numbered": lambda top, body: text(
        [*top[:-1], ["", *top[-1]], *([n, *row] for n, row in enumerate(body))]
    ),
    "serials": lambda top, body: text(
        top + each(body, as_serial, re.compile(r"\d\d/\d\d/\d{4}|[\d-]{10}[ T][\d:]+"))
    ),
    "workbook": workbook,
    "zip": zipped,
    "gzip": lambda top, body: gzip.compress(text(top + body).encode()),
}


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.stem)
@pytest.mark.parametrize("way", WAYS)
def test_a_sample_gives_its_formula_however_it_is_saved(parsed, sample, way):
    rows = list(csv.reader(sample.read_text("utf-8").splitlines()))
    depth = 4 if "kmh" in sample.name else 1
    kind = sample.name.partition(".")[0]
    series = parsed(WAYS[way](rows[:depth], rows[depth:]), kind)
    first, count = ("2019-11-03 05:00", 100) if kind == "real_time" else ("2019-11-02 05:00", 49)
    for name, (times_ms, values) in series.columns.items():
        assert (utc_text(times_ms[0]), *set(np.diff(times_ms))) == (first, series.step_ms)
        assert values == pytest.approx(FORMULAS[name](np.arange(count)), abs=1e-12)
