"""`fetch` against a mock on loopback, built from the services' documented shapes."""

import io
import json
import shlex
import threading
import zipfile
from datetime import date
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pandas as pd
import pytest

import cosim
from cosim.cli import main
from cosim.fetch import download
from cosim.machine import limits

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")
FOLDER = Path("data/ercot_2017")
ALL = ["ancillary.zip", "day_ahead.zip", "real_time.zip", "wind.csv"]
NAMES = {"13060": "DAMLZHBSPP", "13061": "RTMLZHBSPP", "13091": "DAMASMCPC"}


@cache
def archive(report, year, price=25):
    """The year's first two days."""
    hours = [(f"01/0{day}/{year}", hour) for day in (1, 2) for hour in range(1, 25)]
    header, rows = {
        "13060": (
            "Hour Ending,Repeated Hour Flag,Settlement Point,Settlement Point Price",
            [(day, f"{hour:02}:00", "N", "HB_NORTH", price) for day, hour in hours],
        ),
        "13061": (
            "Delivery Hour,Delivery Interval,Settlement Point Name,Settlement Point Price",
            [(day, hour, n, "HB_NORTH", price) for day, hour in hours for n in (1, 2, 3, 4)],
        ),
        "13091": (
            "Hour Ending,Repeated Hour Flag,REGDN,REGUP ,ECRS",
            [(day, f"{hour:02}:00", "N", 4, 9, "") for day, hour in hours],
        ),
    }[report]
    table, member = pd.DataFrame(rows, columns=["Delivery Date", *header.split(",")]), io.BytesIO()
    (table.to_csv if report == "13091" else table.to_excel)(member, index=False)
    with zipfile.ZipFile(file := io.BytesIO(), "w") as packed:
        packed.writestr("rpt.csv" if report == "13091" else "rpt.xlsx", member.getvalue())
    return file.getvalue()


def listing(report):
    def document(year, price, published):
        name = f"{NAMES[report]}_{year}"
        return {
            "DocID": f"{report}-{year}-{price}",
            "FriendlyName": name,
            "ConstructedName": f"rpt.000{report}.0.{published}0101.{name}.zip",
            "PublishDate": f"{published}-01-01T08:00:00-06:00",
        }

    documents = [(2017, 99, 2017), (2017, 25, 2018), (2018, 99, 2019), (2019, 99, 2020)]
    return listed([{"Document": document(*entry)} for entry in documents])


def listed(documents):
    return json.dumps({"ListDocsByRptTypeRes": {"DocumentList": documents}}).encode()


def wind(query):
    times = pd.date_range(query["start_date"], f"{query['end_date']} 23:00", freq="h")
    top = "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n"
    top += "32.5,-100.0,700.0,0,GMT,GMT\n\ntime,wind_speed_100m (m/s),wind_direction_100m (°)\n"
    speeds = 8 + np.sin(np.arange(len(times)))
    texts = times.strftime("%Y-%m-%dT%H:%M")
    return (
        top + "".join(f"{t},{v:.2f},180\n" for t, v in zip(texts, speeds, strict=True))
    ).encode()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        address = urlsplit(self.path)
        route, query = address.path.rpartition("/")[2], dict(parse_qsl(address.query))
        self.server.asked.append((route, query))
        if route == "IceDocListJsonWS":
            body = listing(query["reportTypeId"])
        else:
            body = (
                archive(*query["doclookupId"].split("-")) if route == "mirDownload" else wind(query)
            )
        faults = self.server.faults.get(route, [])
        status, headers, body = faults.pop(0)(body) if faults else (200, {}, body)
        self.send_response(status)
        for name, value in ({"Content-Length": len(body)} | headers).items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def fetch(monkeypatch, capsys):
    """Runs the command. Each fault spoils one answer of its route."""
    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.handle_error = lambda *_: None  # the client hangs up on some faults
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    url = f"http://127.0.0.1:{server.server_port}"

    def fetch(*words, name="ercot_2017", **faults):
        server.faults, server.asked[:] = faults, []
        status = main(["fetch", name, "--ercot-url", url, "--open-meteo-url", url, *words])
        return status, "".join(capsys.readouterr())

    fetch.asked = server.asked = []
    fetch.waits_s, fetch.server = [], server
    monkeypatch.setattr(download, "sleep", fetch.waits_s.append)
    monkeypatch.setenv("no_proxy", "*")
    yield fetch
    server.shutdown()
    server.server_close()


def kept():
    return sorted(file.name for file in FOLDER.glob("*"))


def answer(status, body=b"", **headers):
    return lambda _: (status, {name.replace("_", "-"): v for name, v in headers.items()}, body)


def refusal(status, reason):
    return answer(status, json.dumps({"error": True, "reason": reason}).encode())


def first_half(body):
    return 200, {}, body[: len(body) // 2].rpartition(b"\n")[0]


def cut(body):
    return 200, {"Content-Length": len(body)}, body[: len(body) // 2]


def test_the_printed_command_runs_on_the_latest_files_of_the_year(fetch):
    status, said = fetch("--latitude", "32.75")
    assert (status, kept(), "non-commercial" in said) == (0, ALL, True)
    assert fetch.asked[-1][1].items() >= {("latitude", "32.75"), ("start_date", "2016-12-01")}
    command = shlex.split(said.splitlines()[-1])
    assert command[3:] == [
        "+scenario=ercot_2019",
        f"data.dir={FOLDER}",
        "start=2017-01-01",
        "days=2",
    ]
    assert main([*command[3:], "out=run"]) == 0
    result = cosim.open("run")
    assert (set(result.day_ahead_price.values), result.attrs["stand_ins"]) == ({25}, "")


@pytest.mark.parametrize(
    ("faults", "waits_s"),
    [
        ({"mirDownload": [answer(503), answer(502), cut]}, [1, 2, 4]),
        ({"IceDocListJsonWS": [answer(429, Retry_After=7)]}, [7]),
        ({"archive": [refusal(429, "Minutely API request limit exceeded.")]}, [60]),
    ],
)
def test_a_passing_fault_is_waited_out(fetch, faults, waits_s):
    assert (fetch(**faults)[0], kept(), fetch.waits_s) == (0, ALL, waits_s)


@pytest.mark.parametrize(
    ("route", "faults", "message", "missing"),
    [
        ("IceDocListJsonWS", [answer(200, listed([]))], "0 files of NP4-180-ER", ["day_ahead.zip"]),
        ("IceDocListJsonWS", [answer(200, b"<html>")], "is not its list", ["day_ahead.zip"]),
        ("IceDocListJsonWS", [answer(403)], "answered 403", ALL[:3]),
        ("IceDocListJsonWS", [answer(429, Retry_After=3600)], "asks for 3,600 s", ALL[:3]),
        ("mirDownload", [answer(500)] * 4, "4 times over", ALL[:3]),
        ("mirDownload", [cut] * 4, "cut the download short", ALL[:3]),
        ("mirDownload", [answer(404)], "answered 404", ["day_ahead.zip"]),
        ("mirDownload", [answer(200, b"<!DOCTYPE html>Busy")], "is a web page", ["day_ahead.zip"]),
        ("mirDownload", [lambda b: (200, {}, b[:900])], "cannot be unpacked", ["day_ahead.zip"]),
        ("mirDownload", [answer(200, archive("13060", 2016))], "day of 2017", ["day_ahead.zip"]),
        ("archive", [refusal(400, "Date out of range")], "Date out of range", ["wind.csv"]),
        ("archive", [refusal(429, "Daily API request limit exceeded.")], "Daily", ["wind.csv"]),
        ("mirDownload", [answer(200, archive("13061", 2017))], "every 15 min", ["day_ahead.zip"]),
        ("archive", [first_half], "ends early", ["wind.csv"]),
    ],
)  # fmt: skip
def test_a_bad_answer_is_not_kept_and_a_second_try_gets_only_that(
    fetch, route, faults, message, missing
):
    status, said = fetch(**{route: faults})
    assert (status, message in said, "by hand" in said) == (2, True, True)
    assert kept() == [name for name in ALL if name not in missing]
    assert (fetch()[0], kept()) == (0, ALL)
    assert sum(route != "IceDocListJsonWS" for route, _ in fetch.asked) == len(missing)


def test_a_silent_server_and_a_closed_one_are_given_up(fetch, monkeypatch):
    monkeypatch.setattr(download, "SILENCE_S", 0.05)
    fetch.server.shutdown()
    assert "was silent for 0.05 s, 4 times over" in fetch()[1]
    fetch.server.server_close()
    assert "cannot be reached, 4 times over" in fetch()[1]
    assert list(Path().iterdir()) == []


def test_a_download_past_the_limit_is_dropped(fetch, monkeypatch):
    monkeypatch.setattr(limits, "INPUT_BYTES", 100_000)
    assert ("sends over" in fetch()[1], kept()) == (True, ALL[:3])


def test_the_wind_of_another_site_is_not_passed_off(fetch):
    assert [fetch()[0], fetch()[0]] == [0, 0]
    assert "is of --latitude 32.5" in fetch("--latitude", "45")[1]


def test_a_users_file_is_never_replaced(fetch):
    FOLDER.mkdir(parents=True)
    (FOLDER / "day_ahead.csv").write_text("mine")
    status, said = fetch()
    assert (status, "Move it away" in said, kept()) == (2, True, ["day_ahead.csv"])


@pytest.mark.parametrize("name", ["ercot_2010", f"ercot_{date.today().year + 1}", "pjm_2019"])
def test_a_year_that_cannot_exist_is_not_asked_for(fetch, name):
    status, said = fetch(name=name)
    assert (status, "Give ercot_2011 to" in said, fetch.asked) == (2, True, [])
