"""Layouts of prices and signals. Each holds 1.5 and 2.5, among values that it must skip."""

import io

import openpyxl
import pytest

from cosim.errors import InputError
from cosim.kernel.clock import utc_text

T = "2019-06-15T05:00Z", "2019-06-15T06:00Z"
HOURS = ",".join(f"HE {hour}" for hour in range(1, 25))


def table(header, *rows):
    """Each row twice: at two times, with the two values."""
    lines = [row.format(t=t, v=n + 1.5, h=n + 1) for n, t in enumerate(T) for row in rows]
    return "\n".join([header, *lines])


def assert_both_values(series, name="price"):
    times_ms, values = series.columns[name]
    assert (utc_text(times_ms[0]), *values) == ("2019-06-15 05:00", 1.5, 2.5)


@pytest.mark.parametrize(
    ("text", "told"),
    [
        (table("time,HB_WEST,HB_NORTH", "{t},9,{v}"), {}),
        (table("time,HB_NORTH (RTLMP),HB_NORTH (DALMP)", "{t},9,{v}"), {}),
        (table("time,SE3 Price (EUR),SE4 Price (EUR)", "{t},9,{v}"), {"hub": "se4"}),
        (table("time,bus,price", "{t},A,9", "{t},B,{v}"), {"hub": "B"}),
        (table("time,node,LMP,Congestion,Loss", "{t},HB_NORTH,{v},9,9"), {}),
        (table("time,NODE,LMP_TYPE,MW", "{t},N1,MCC,9", "{t},N1,LMP,{v}"), {"hub": "N1"}),
        (table("time,Market,SPP", "{t},REAL_TIME_15_MIN,9", "{t},DAY_AHEAD_HOURLY,{v}"), {}),
        (table("time,Hub,Settlement Point Type,SPP", "{t},A,LZEW,9", "{t},A,LZ,{v}"), {"hub": "A"}),
        (table("time,West LMP,North LMP", "{t},9,{v}"), {}),
        (table("time,Area,Price", "{t},BZN|DK1,{v}"), {"hub": "DK1"}),
        (table("time,price forecast,actual", "{t},9,{v}"), {}),
        (table("time,price_cents_per_kwh", "{t},0.{h}5"), {}),
        (table("Prices in $/kWh\ntime,price", "{t},0.00{h}5"), {}),
        (table("time,Price (ct/kWh)", "{t},0.{h}5"), {}),
        (table("wann;wieviel", "{t};{h},5"), {"marks": "start"}),
        (table("a,b,c,d", "2001-01-01,{t},9,{v}"), {"columns": "time:b;price:D"}),
        (table("d,n,where,x", "2019-06-15,{h},7,{v}", "2019-06-15,{h},8,9").replace("d,n", "d,HE"),
         {"columns": "time:d,hour:he,hub:where,price:x", "hub": "7"}),
        (f"06/15/2019\n\nNode,Value,{HOURS}\nN1,MCC{',9' * 24}\nN1,LMP,1.5,2.5", {"hub": "N1"}),
        (
            '{"fields": [{"name": "deliveryDate"}, {"name": "hourEnding"}, {"name": "spp"}], '
            '"data": [["2019-06-15", "01:00", 1.5], ["2019-06-15", "02:00", 2.5]]}',
            {},
        ),
    ],
)  # fmt: skip
def test_the_hubs_price_is_found(parsed, text, told):
    assert_both_values(parsed(text, **told))


@pytest.mark.parametrize(
    ("text", "told"),
    [
        (table("time,Regulation Down,Regulation Up", "{t},{v},{v}"), {}),
        (table("time,AS Type,MCPC", "{t},RRS,9", "{t},REGUP,{v}", "{t},REGDN,{v}"), {}),
        (table(",SE3,,SE4,\ntime,Up,Down,Up,Down", "{t},9,9,{v},{v}"), {"hub": "SE4"}),
        (table("time,RegUp (MW),RegUp ($/MW),RegDown ($/MW)", "{t},9,{v},{v}"), {}),
        (table("time,reg", "{t},{v}"), {"columns": "reg_up:reg;reg_down:reg"}),
    ],
)
def test_both_regulation_prices_are_found(parsed, text, told):
    for name in ("reg_up", "reg_down"):
        assert_both_values(parsed(text, "ancillary", **told), name)


@pytest.mark.parametrize(
    ("text", "told", "message"),
    [
        (table("time,HB_WEST Price", "{t},{v}"), {}, "has no data.hub=HB_NORTH"),
        (table("time,West LMP", "{t},{v}"), {}, "has no data.hub=HB_NORTH"),
        (table("time,Where,price", "{t},HB_WEST,{v}"), {}, "has no data.hub=HB_NORTH"),
        (table("Prices at HB_WEST\ntime,price", "{t},{v}"), {}, "has no data.hub=HB_NORTH"),
        (table("time,SE3,SE4", "{t},9,{v}"), {"hub": "SE44"}, "Did you mean SE4"),
        (table("time,price DKK,price EUR", "{t},9,{v}"), {}, "day_ahead_columns=price:NAME"),
        (table("time,price,Price", "{t},9,{v}"), {}, "two columns are"),
        (table("time,load", "{t},{v}"), {}, "has no price column"),
        (table("time,price", "{t},{v}"), {"columns": "price:prize"}, "Did you mean price"),
        (table("time,price", "{t},{v}"), {"columns": "prices:price"}, "no part prices"),
        (table("time,price", "{t},{v}"), {"columns": "price"}, "is unclear"),
        (table("time,price", "{t},{v}").replace("Z", ""), {"file_zone": "Berlin"}, "Europe/Berlin"),
        (table("time,price", "{t},{v}") + '\n"' + "\n1" * 30, {}, "a quote that is not closed"),
        ("<!DOCTYPE html><html>", {}, "is a web page"),
        (table("", "{t},{v}"), {}, "no header row"),
    ],
)
def test_a_doubt_about_columns_is_refused(parsed, text, told, message):
    with pytest.raises(InputError, match=message):
        parsed(text, **told)


@pytest.mark.parametrize(
    ("header", "row", "note"),
    [
        ("time,Price [EUR/MWh]", "{t},{v}", "in EUR"),
        ("time,total", "{t},{v}", "is taken as the price"),
        ("time,RT price", "{t},{v}", "looks like a real_time price"),
        ("time,Market,SPP", "{t},REAL_TIME_15_MIN,{v}", "not day_ahead"),
    ],
)
def test_a_price_that_may_be_another_is_noted(parsed, header, row, note):
    assert note in parsed(table(header, row)).notes[0]


def test_a_workbook_with_a_sheet_for_each_hub(parsed):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for hub, row in (("HB_WEST", "{t},9"), ("HB_NORTH", "{t},{v}")):
        sheet = book.create_sheet(hub)
        for line in table("time,price", row).splitlines():
            sheet.append(line.split(","))
    book.save(file)
    assert_both_values(parsed(file.getvalue()))
    with pytest.raises(InputError, match="sheet:NAME"):
        parsed(file.getvalue(), hub="other")
    assert_both_values(parsed(file.getvalue(), hub="other", columns="sheet:HB_NORTH"))


def test_a_signal_with_times_down_and_days_across(parsed):
    text = ",6/15/2019,6/16/2019\n23:59:56,0.1,0.4\n23:59:58,0.2,0.5\n0:00:00,0.3,0.6"
    times_ms, values = parsed(text, "agc", file_zone="UTC").columns["signal"]
    assert list(values) == [0.1, 0.2, 0.3, 0.4, 0.5, 0.6]
    assert [utc_text(times_ms[row]) for row in (2, 5)] == ["2019-06-16 00:00", "2019-06-17 00:00"]
