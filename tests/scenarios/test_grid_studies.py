import re
from pathlib import Path

import numpy as np
import pandapower as pp
import pytest

import cosim
from cosim.errors import InputError
from grid.endk_fit import fit, misses

SMALL = ("plant.rows=1", "plant.columns=2", "battery.power_mw=0")


@pytest.fixture(scope="module")
def thesis(run):
    return run("scenario=poc_reactive")


def test_the_fitted_net_meets_hedbergs_seven_points_within_2_mvar(thesis):
    each_mvar = [-0.5699, 1.47, -2.197, 2.25, -1.285, 2.03, -0.347]
    assert 30 * abs(thesis.turbine_reactive_power - each_mvar).max() < 2
    poc_mvar = [0, 59.5, -59.5, 59.5, -59.5, 41.04, -41.04]
    assert thesis.poc_reactive_power.values == pytest.approx(poc_mvar, abs=0.02)
    assert thesis.poc_power.values[:5] == pytest.approx([0, 36, 36, 144, 144], abs=0.05)
    assert thesis.turbine_power.values == pytest.approx([0, 1.22, 1.23, 4.92, 4.94, 6, 6], abs=0.03)
    assert "fitted reconstruction" in thesis.title


def test_a_point_that_is_left_out_of_the_fit_is_still_met():
    assert abs(misses(fit(left_out=6))[6]) < 2


def test_cases_that_were_not_fitted_come_out_as_in_the_thesis(thesis, tmp_path):
    def case(name):
        return thesis.sel(case=name)

    assert case("5.2 holds bus 111").case_poc_voltage == pytest.approx(0.978, abs=1e-4)
    assert case("5.2 old plant, no SVC").case_local_voltage == pytest.approx(1.077, abs=0.003)
    assert case("5.5 G2 down 25 MW").case_turbine_power == pytest.approx(5.91, abs=0.05)
    assert case("5.6 the same export").case_turbine_power == pytest.approx(1.61, abs=0.05)
    assert np.isnan(case("5.4 most absorbed").case_poc_voltage)
    assert "did not converge in 1 case, from '5.4 most absorbed'" in thesis.notes
    assert "bus 112" in cosim.report(thesis, tmp_path / "a.html").read_text("utf-8")


@pytest.fixture(scope="module")
def behind_a_resistor(tmp_path_factory):
    """10 MW of turbines behind 0.01 pu on 10 MVA, so that the closed forms are short."""
    net = pp.create_empty_network()
    poc, turbines = pp.create_buses(net, 2, 10.0, name=["POC", "WT"])
    pp.create_ext_grid(net, poc)
    pp.create_line_from_parameters(net, poc, turbines, 1, 0.1, 1e-6, 0, 9)
    pp.to_json(net, str(path := tmp_path_factory.mktemp("net") / "net.json"))
    return *SMALL, f"grid.net={path}"


def test_with_no_reactance_the_pocs_capability_is_the_turbines_own(run, behind_a_resistor):
    result = run("scenario=poc_capability", *behind_a_resistor)
    at = result.sel(power_share=[0, 0.2, 1])
    assert at.pq_highest.values == pytest.approx([0, 6.67, 10 * np.tan(np.arccos(0.863))], abs=2e-3)
    assert at.pq_lowest.values == pytest.approx(
        [0, -6.67, -10 * np.tan(np.arccos(0.933))], abs=2e-3
    )


@pytest.mark.parametrize(
    ("weakness", "shunt", "sign"),
    [
        ("converter.injecting_pf=0.95", "capacitor", 1),
        ("converter.absorbing_pf=0.99", "reactor", -1),
    ],
)
def test_the_sized_compensation_just_closes_the_shortfall(run, weakness, shunt, sign):
    words = "scenario=poc_capability", *SMALL, "code=ercot", weakness
    size_mvar = float(run(*words)[shunt])
    assert size_mvar > 0.5
    closed, nearly = (
        run(*words, f"grid.shunt_mvar={sign * part * size_mvar}") for part in (1, 0.9)
    )
    assert closed[shunt] == pytest.approx(0, abs=1e-3)
    assert nearly[shunt] == pytest.approx(0.1 * size_mvar, abs=1e-3)


def test_a_cable_adds_its_charging_power(run):
    short, long = (run("scenario=poc_capability", *SMALL, f"grid.cable_km={km}") for km in (0, 10))
    charging_mvar = 138**2 * 2 * np.pi * 60 * 160e-9 * 10
    gain_mvar = (long.pq_highest - short.pq_highest).sel(power_share=0)
    assert gain_mvar == pytest.approx(charging_mvar, rel=0.01)


def test_reactive_service_costs_its_losses_and_the_power_that_makes_room(
    run, steady, behind_a_resistor
):
    words = "scenario=reactive_cost", "days=1", *steady(speed=16.0), *behind_a_resistor
    result = run(*words, "converter.loss_share=0.02")
    small = result.sel(service=2)
    loss_mw = 0.01 * 2**2 / 10 / 1.01**2 + 0.02 * (np.hypot(10, 2) - 10)
    assert small.added_loss == pytest.approx(24 * loss_mw, rel=0.01)
    assert (small.lost_energy, small.availability) == (0, 1)
    assert small.price_per_kvar == pytest.approx(30 * loss_mw * 8760 / 2000, rel=0.01)
    # Table 4.1's line from 0.667 at 45.5% of rated power to 0.386 at rated.
    room_share = 0.455 + 0.545 * (0.667 - 0.6) / (0.667 - 0.3857)
    assert result.lost_energy.sel(service=-6) == pytest.approx(240 * (1 - room_share), rel=0.03)


def test_the_manuals_events_play_at_a_short_step(run, tmp_path):
    manual = (Path(__file__).parents[2] / "docs" / "grid.md").read_text("utf-8")
    (path := tmp_path / "events.yaml").write_text(re.search(r"```yaml\n(.*?)```", manual, re.S)[1])
    result = run("scenario=grid_event", f"events.file={path}", "seconds=85", "step_s=0.05")
    assert result.lowest_poc_voltage == pytest.approx(0.2)
    assert result.lowest_frequency == pytest.approx(59.5)
    assert result.trace_poc_power[69 * 20] == pytest.approx(20, abs=0.05)
    market = run(f"events.file={path}")
    assert "event 1 is shorter than a step of 4 s, and is left out" in market.notes
    assert market.source_events.startswith("events.yaml sha256:")


def test_the_plant_gives_its_whole_reserve_on_9_august_2019(run, real_data):
    record = real_data / "regulation" / "gb_frequency_2019-08-09.csv"
    words = f"events.frequency={record}", "grid.frequency_hz=50", "active.delta_mw=1", "wind_ms=16"
    result = run("scenario=grid_event", *SMALL, *words, "step_s=0.5")
    assert result.lowest_frequency == pytest.approx(48.787)
    nadir = int(result.trace_frequency.values.argmin())
    assert nadir == 2 * 169
    assert result.trace_poc_power[nadir] - result.trace_poc_power[0] == pytest.approx(1, abs=0.02)


@pytest.mark.parametrize(
    "text",
    [
        "time,frequency_hz\n2019-01-01T06:01:00Z,60\n2019-01-01T06:01:08Z,59.5\n",
        "# NESO's layout\ndtm;f\n2019-01-01 07:01:08+01:00;59,5\n2019-01-01 07:01:00+01:00;60\n",
        "time_s,Frequency (Hz)\n60,60\n68,59.5\n",
    ],
)
def test_a_frequency_record_is_interpolated_at_its_own_times(run, text, tmp_path):
    (path := tmp_path / "f.csv").write_text(text)
    deviation_hz = run(*SMALL, f"events.frequency={path}").trace_frequency_deviation.values
    assert deviation_hz[14:20] == pytest.approx([0, 0, -0.25, -0.5, -0.5, 0])


@pytest.mark.parametrize(
    ("event", "message"),
    [
        ("{at: 12:30, limit_mw: 5}", "line 1: at cannot be 12:30"),
        ("{limit_mw: 5}", "at is missing"),
        ("{at: 1, limit: 5}", "Did you mean limit_mw"),
        ("{at: 1, limit_mw: 5, q_mvar: 1}", "exactly one of"),
        ("{at: 1, dip_pu: 0.5}", "a dip needs for_s"),
        ("{at: 1, frequency_hz: 49.8}", "does not fit a grid of 60 Hz"),
        ("{at: 1, trip_turbines: 2}", "Give numbers from 0 to 1"),
        ("{at: 1, trip_line: WT1}", "Did you mean to WT1"),
        ("{at: 1, frequency_file: none.csv}", "cannot read .*none.csv"),
        ("{at: 2019-08-01, limit_mw: 5}", "more than 200,000 steps"),
    ],
)
def test_a_mistake_in_an_event_is_named(run, event, message, tmp_path):
    (path := tmp_path / "events.yaml").write_text(f"- {event}")
    with pytest.raises(InputError, match=message):
        run("scenario=grid_event", *SMALL, f"events.file={path}")
