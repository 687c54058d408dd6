"""Feeds the readers damaged samples, and reports any traceback, crash or hang. Not part of CI.

python tests/inputs/fuzz.py [CASES] [SEED]
"""

import csv
import faulthandler
import io
import random
import re
import sys
import tempfile
import traceback
import warnings
from collections import Counter
from pathlib import Path
from zoneinfo import ZoneInfo

import pandas as pd
from test_clocks import DATES, HOUR, STYLES, Case, text_of
from test_samples import SAMPLES, WAYS

from cosim.data.config import KINDS
from cosim.data.context import Context
from cosim.data.inspection import csv_lines, description, inspected
from cosim.errors import InputError

LONGEST_S = 60
ZONE = ZoneInfo("America/Chicago")
CELLS = ["", "0", "-1", "24", "25", "96", "100", "-999", "1e308", "1e-320", "nan", "inf", "9" * 30]
CELLS += ["24:00", "2B", "02:00*", "00 - 01", "0.5", "43466.5", "1546300800", "1,5", "(", '"', "Y"]
CELLS += ["0001-01-01", "2199-12-31", "1900-01-01", "2/29/2019", "2019-03-10 02:30", "٣", "²", "\0"]
CELLS += ["time", "Date", "Hour", "Interval", "Year", "Minute", "price", "u100", "v100", "Speed"]
CELLS += ["Direction", "Time Zone", "UTC+99", "Europe/", "DSTFlag", "mcpc", "ti", "x" * 5000]
OTHERS = {
    "wind": "1,a,b,c,2012\n\nSpeed,Direction,Speed\nm/s,Degrees,m/s\n80,80,100\n" + "5,90,6\n" * 30,
    "agc": ",8/1/2017,8/2/2017\n23:59:56,0.1,0.2\n23:59:58,0.3,0.4\n0:00:00,0.5,0.6",
    "real_time": "Date," + ",".join(map(str, range(1, 25))) + "\n2019-11-03" + ",7" * 24,
    "ancillary": '{"fields": [{"name": "time"}, {"name": "regup"}, {"name": "regdn"}], '
    '"data": [["2019-01-01T00:00Z", 1, 2], ["2019-01-01T01:00Z", 3, 4]]}',
    "frequency": "time_s,frequency_hz\n0,50\n1,49.9\n2,49.8",
    "pairs": "time,forecast,power\n"
    + "".join(f"2019-01-01 {h}:00,{h},{h % 5}\n" for h in range(24)),
}


def seeds(folder):
    found = list(OTHERS.items())
    for sample in SAMPLES:
        kind, depth = sample.name.partition(".")[0], 4 if "kmh" in sample.name else 1
        rows = list(csv.reader(sample.read_text("utf-8").splitlines()))
        found += [(kind, way(rows[:depth], rows[depth:])) for way in WAYS.values()]
        table = pd.read_csv(sample, skiprows=depth - 1)
        found += [(kind, table.to_parquet())] * 2
    starts = list(pd.date_range("2019-11-03", periods=25, freq="h", tz=ZONE).to_pydatetime())
    for n, style in enumerate([*STYLES] * 3):
        found.append(("day_ahead", text_of(Case(ZONE, HOUR, starts, style, DATES[n % 5], "up"))))
    times = pd.date_range("2019-01-01", periods=30, freq="h", name="time")
    grid = pd.DataFrame({"u100": range(30), "v100": 2.0}, times).to_xarray()
    for form in ("NETCDF4", "NETCDF3_64BIT"):
        grid.to_netcdf(folder / "era5.nc", format=form)
        found += [("wind", (folder / "era5.nc").read_bytes())] * 2
    found += [*OTHERS.items()] * 4
    return [(kind, c if isinstance(c, bytes) else c.encode()) for kind, c in found]


def damaged(content, chance):
    for _ in range(chance.choice([1, 1, 2, 5])):
        at, lines = chance.randrange(len(content) + 1), content.splitlines(True) or [b""]
        line, move = chance.choice([0, chance.randrange(len(lines))]), chance.randrange(7)
        if move == 0:
            content = content[:at]
        elif move == 1:
            content = content[:at] + chance.randbytes(1) + content[at + 1 :]
        elif move == 2:
            content = content[:at] + content[at + chance.randrange(40) :]
        elif move == 3:
            content = b"".join(
                lines[:line] + lines[line : line + 1] * chance.randrange(3) + lines[line + 1 :]
            )
        else:  # one cell, or all of its column
            column, cell = chance.randrange(5), chance.choice(CELLS).encode()
            for n in range(1, len(lines)) if move == 4 else [line]:
                parts = re.split(rb"([,;\t\r\n])", lines[n])
                parts[min(2 * column, len(parts) - 1)] = cell
                lines[n] = b"".join(parts)
            content = b"".join(lines)
    return content


def main(cases=20_000, seed=0):
    folder, outcomes = Path(tempfile.mkdtemp(prefix="fuzz-")), Counter()
    print(f"If this run dies, {folder}/last is the cause.")
    faulthandler.enable()
    samples, chance, path = seeds(folder), random.Random(seed), folder / "last"
    warnings.simplefilter("error", RuntimeWarning)
    for n in range(cases):
        kind, content = chance.choice(samples)
        context = Context(kind if chance.random() < 0.9 else chance.choice(KINDS), zone=ZONE)
        path.write_bytes(damaged(content, chance))
        faulthandler.dump_traceback_later(LONGEST_S, exit=True)
        try:
            series = inspected(path, context, None)
            print(
                description(series, path, context),
                *csv_lines(series, context.kind),
                file=io.StringIO(),
            )
            outcomes["read"] += 1
        except InputError:
            outcomes["refused"] += 1
        except Exception as error:
            ours = [f for f in traceback.extract_tb(error.__traceback__) if "cosim" in f.filename]
            fault = f"{type(error).__name__} at {Path(ours[-1].filename).name}:{ours[-1].lineno}"
            if fault not in outcomes:
                print(
                    fault, str(error)[:100], context.kind, path.rename(folder / str(n)), flush=True
                )
            outcomes[fault] += 1
    faulthandler.cancel_dump_traceback_later()
    print(dict(outcomes))
    return len(outcomes.keys() - {"read", "refused"})


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
