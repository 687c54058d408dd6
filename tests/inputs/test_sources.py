"""Folders, patterns, archives, and the limits on them."""

import gzip
import io
import os
import shutil
import tracemalloc
import zipfile
from datetime import date
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import openpyxl
import pandas as pd
import pytest

from cosim.config.inputs import input_files
from cosim.data import reader
from cosim.data.config import DataConfig
from cosim.data.context import Context
from cosim.data.inputs import load_inputs
from cosim.data.reader import read_series
from cosim.errors import InputError
from cosim.kernel.clock import Calendar
from cosim.kernel.streams import Streams
from cosim.machine import limits

CENTRAL = ZoneInfo("America/Chicago")
PRICES = Context("day_ahead", zone=CENTRAL)
HOURS = pd.date_range("2019-02-01", "2019-05-01", freq="h", tz=CENTRAL)[:-1]


@pytest.fixture
def months(tmp_path):
    """Alone, February and April would not show whether their times are starts or ends."""
    (folder := tmp_path / "[2019] prices" / "day_ahead").mkdir(parents=True)
    rows = pd.DataFrame({"Delivery Date": HOURS.tz_localize(None), "SPP": range(len(HOURS))})
    for month, part in rows.groupby(HOURS.strftime("%b")):
        part.to_csv(folder / f"{month}.csv", index=False)
    for stray in ("README.txt", "notes.pdf", "~$Feb.xlsx", ".DS_Store"):
        (folder / stray).write_text("no prices")
    return folder


@pytest.mark.parametrize("pattern", ["", "*.csv", "[A-M]??.csv"])
def test_months_are_one_series_and_one_clock_change_settles_them_all(months, pattern):
    times_ms, values = read_series(months / pattern, PRICES).columns["price"]
    assert (list(times_ms), list(values)) == (list(HOURS.asi8 // 10**6), [*range(len(HOURS))])


def test_months_may_differ_in_layout_but_not_where_they_overlap(months):
    own = "time,price\n2019-05-01T04:00Z,{}\n2019-05-01T05:00Z,-1"
    (months / "May.csv").write_text(own.format(len(HOURS) - 1))
    assert read_series(months, PRICES).columns["price"].values[-1] == -1
    (months / "May.csv").write_text(own.format(7))
    with pytest.raises(InputError, match=r"May\.csv, row 2: .* in .*Apr\.csv, row 721"):
        read_series(months, PRICES)


def test_a_folder_in_data_dir_is_read_and_watched_by_a_sweep(months):
    stand_ins = dict.fromkeys(("real_time", "ancillary", "wind"), "synthetic")
    config = DataConfig(dir=str(months.parent), **stand_ins)
    inputs = load_inputs(config, Calendar(date(2019, 3, 1), 40, CENTRAL), Streams(0))
    assert inputs.day_ahead.source.startswith("day_ahead sha256:")
    assert [file.stem for file in input_files(config)] == ["Apr", "Feb", "Mar"]


def test_the_cache_goes_by_content_and_not_by_name(months, monkeypatch):
    first = read_series(months, PRICES)
    monkeypatch.setattr(reader, "parse", None)
    again = read_series(months.rename(months.with_name("moved")), PRICES)
    np.testing.assert_array_equal(again.columns["price"], first.columns["price"])
    assert again.source == first.source.replace("day_ahead", "moved")


def test_an_edit_to_a_layout_has_the_file_parsed_again(months, tmp_path, monkeypatch):
    code = shutil.copytree(Path(reader.__file__).parent, tmp_path / "code")
    monkeypatch.setattr(reader, "__file__", code / "reader.py")
    monkeypatch.setenv("COSIM_CACHE_DIR", str(tmp_path / "cache"))
    read_series(months, PRICES)
    (code / "layouts" / "prices.py").write_text("# edited")
    read_series(months, PRICES)
    assert len([*tmp_path.glob("cache/*.npz")]) == 2


def test_a_pattern_that_matches_nothing_says_so(months):
    with pytest.raises(InputError, match="there is no data file in"):
        read_series(months / "*.xls", PRICES)


def refused_within(path, message, most_mb):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=message):
            read_series(path, PRICES)
        return tracemalloc.get_traced_memory()[1] < most_mb * 1e6
    finally:
        tracemalloc.stop()


def test_a_file_past_the_limit_is_not_read(tmp_path):
    (tmp_path / "huge.csv").touch()
    os.truncate(tmp_path / "huge.csv", limits.INPUT_BYTES + 1)
    assert refused_within(tmp_path / "huge.csv", "larger than the limit of 1 GB", 5)
    assert refused_within(tmp_path, "larger than the limit of 1 GB", 5)


@pytest.mark.parametrize("member", ["prices.csv", "xl/workbook.xml", "gzip"])
def test_an_archive_past_the_limit_is_not_unpacked(tmp_path, monkeypatch, member):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 20_000_000)
    with zipfile.ZipFile(path := tmp_path / "packed", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(member, bytes(30_000_000))
    if member == "gzip":
        path.write_bytes(gzip.compress(bytes(30_000_000), 1))
    assert refused_within(path, "unpacks to more than the limit", 10)


def test_a_cell_in_a_sheets_far_corner_is_refused(parsed):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = "x"
    book.save(file)
    with pytest.raises(InputError, match="1,048,576 rows and 16,384 columns"):
        parsed(file.getvalue())


def test_a_repeated_signal_skips_its_long_gaps(tmp_path):
    rows = [f"2017-08-0{day}T00:00:0{s}Z,0.{day}" for day in (1, 2) for s in (0, 4, 8)]
    (tmp_path / "agc.csv").write_text("\n".join(["time,signal", *rows]))
    config = DataConfig(agc=str(tmp_path / "agc.csv"), agc_repeat=True)
    agc = load_inputs(config, Calendar(date(2019, 1, 1), 1, CENTRAL), Streams(0)).agc
    assert (set(np.diff(agc.columns["signal"].times_ms)), "2 pieces" in agc.notes[0]) == (
        {4000},
        True,
    )
