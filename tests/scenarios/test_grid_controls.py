"""The control functions on the bench, against their formulas."""

import numpy as np
import pytest
import yaml

from agents.site.connection.event_file import read_events
from cosim.config.compose import configure
from scenarios.site import setting_of
from scenarios.studies.grid_side.rig import Rig

ALL_OFF = (
    *(f"active.{name}_hz=null" for name in ("control_deadband", "response_above", "inertia_below")),
    "reactive.mode=none",
)
# 10 MW at rated wind, with no wakes and no battery.
PLANT = ("plant.rows=1", "plant.columns=2", "wake=none", "wind_ms=16", "battery.power_mw=0")


@pytest.fixture
def play(tmp_path):
    """The recording of these events, a row for each step from 0 s."""

    def play(*words, events=(), seconds=40, step_s=0.5):
        (path := tmp_path / "events.yaml").write_text(yaml.safe_dump(list(events)))
        config = configure(["scenario=grid_event", *ALL_OFF, *PLANT, f"events.file={path}", *words])
        rig = Rig(config)
        script = read_events(
            config.events, setting_of(rig.calendar, rig.plant, rig.rated_mw, rig.flow)
        )
        return rig.play(script.events, rig.steps_ms(0, seconds, step_s))

    return play


@pytest.mark.parametrize(
    ("grid_pu", "droop", "deadband_pu", "step_s"),
    [(0.98, 0.04, 0, 0.5), (1.03, 0.07, 0.005, 4), (0.99, 0.02, 0, 4), (0.9, 0.02, 0, 0.5)],
)
def test_voltage_control_settles_on_its_droop_line(play, grid_pu, droop, deadband_pu, step_s):
    words = f"grid.voltage_pu={grid_pu} reactive.droop={droop} reactive.deadband_pu={deadband_pu}"
    poc = play(
        "reactive.mode=voltage", "grid.short_circuit_ratio=4", *words.split(), step_s=step_s
    ).poc[-1]
    error_pu = 1 - poc["voltage_pu"]
    error_pu -= np.sign(error_pu) * deadband_pu
    assert abs(poc["reactive_mvar"]) > 0.3
    assert poc["reactive_mvar"] == pytest.approx(3.3 * np.clip(error_pu / droop, -1, 1), abs=1e-3)


def test_no_droop_holds_the_voltage_itself(play):
    poc = play("reactive.mode=voltage", "reactive.droop=0", "reactive.voltage_pu=1.015").poc
    assert poc["voltage_pu"][-1] == pytest.approx(1.015, abs=1e-6)


def test_an_order_chooses_its_reactive_mode_while_it_lasts(play):
    events = [{"at": 20, "power_factor": -0.95, "for_s": 20}]
    poc = play("reactive.mode=q", "reactive.q_mvar=2", events=events, seconds=60).poc
    assert poc["reactive_mvar"][[39, 119]] == pytest.approx(2, abs=1e-3)
    assert poc["reactive_mvar"][79] / poc["power_mw"][79] == pytest.approx(-0.3287, abs=1e-4)


@pytest.mark.parametrize(("order_mvar", "power_factor"), [(50, 0.863), (-50, -0.933)])
def test_each_converter_stops_at_its_own_limit(play, order_mvar, power_factor):
    words = (
        f"reactive.mode=q reactive.q_mvar={order_mvar} battery.power_mw=1 grid.transformer_mva=40"
    )
    *turbines, battery = play(*words.split()).power_mva[-1]
    assert np.cos(np.angle(turbines)) == pytest.approx(abs(power_factor), abs=1e-4)
    assert battery == pytest.approx(1.1j * np.sign(order_mvar), abs=1e-6)


def test_converters_share_in_proportion_to_what_they_can_give(play):
    words = "reactive.mode=q reactive.q_mvar=3 battery.power_mw=2 wind_ms=8"
    *turbines, battery = play(*words.split()).power_mva[-1].imag
    assert np.array(turbines) / (0.667 * 5) == pytest.approx(battery / 2.2)


def test_no_order_pushes_the_turbines_out_of_their_voltage_band(play):
    poc = play("reactive.mode=q", "reactive.q_mvar=6", "grid.voltage_pu=1.05").poc
    assert poc["terminal_pu"][-1] == pytest.approx(1.1, abs=1e-4)
    assert 1 < poc["reactive_mvar"][-1] < 4


@pytest.mark.parametrize("is_able", [False, True])
def test_stopped_turbines_give_reactive_power_only_with_the_option(play, is_able):
    words = f"wind_ms=0 reactive.mode=q reactive.q_mvar=-2 converter.at_standstill={is_able}"
    poc = play(*words.split()).poc[-1]
    assert (poc["reactive_mvar"] == pytest.approx(-2, abs=1e-3)) == is_able
    assert poc["converter_loss_mw"] == pytest.approx(-0.015 * poc["wind_mvar"])


def test_frequency_control_follows_ercots_worked_example(play):
    """59.9 Hz, 0.017 Hz and 5% call for 2.78% by ERCOT's formula, which differs by 0.6%."""
    events = [{"at": 30, "frequency_hz": 59.9}, {"at": 60, "frequency_hz": 60.1}]
    words = "active.control_deadband_hz=0.017", "active.delta_mw=2"
    recording = play(*words, events=events, seconds=90)
    before, low, high = recording.poc["power_mw"][[59, 119, 179]]
    assert before == pytest.approx(10 - 2 - recording.poc["loss_mw"][0], abs=0.02)
    assert (low - before, before - high) == pytest.approx((0.2782, 0.2782), rel=0.01)


def test_frequency_response_holds_its_lowest_power_until_it_is_released(play):
    events = [{"at": 20 * n, "frequency_hz": hz} for n, hz in enumerate([60, 61.1, 60.5, 60.05])]
    words = "active.response_above_hz=0.2", "active.response_release_hz=0.1"
    free, *later = play(*words, events=events, seconds=80).poc["power_mw"][39::40]
    assert free - np.array(later) == pytest.approx([3, 3, 0], abs=0.01)


def test_frequency_response_takes_over_from_frequency_control(play):
    words = "active.control_deadband_hz=0.05 active.response_above_hz=0.2 active.response_droop=0.1"
    power_mw = play(*words.split(), events=[{"at": 5, "frequency_hz": 60.8}]).poc["power_mw"]
    assert power_mw[0] - power_mw[-1] == pytest.approx(10 * (0.15 / 3 + 0.6 / 6), abs=0.01)


def test_the_priorities_are_protection_frequency_limit_gradient(play):
    events = [
        {"at": 10, "limit_mw": 4},
        {"at": 30, "frequency_hz": 59.7},
        {"at": 50, "protection_share": 0.25, "for_s": 20},
    ]
    words = "active.control_deadband_hz=0", "active.gradient_mw_per_min=0.6"
    power_mw = play(*words, events=events, seconds=170).poc["power_mw"]
    assert power_mw[[59, 99, 139]] == pytest.approx([4, 5, 2.5], abs=0.01)
    assert power_mw[339] - power_mw[219] == pytest.approx(0.6, abs=0.01)


@pytest.mark.parametrize("step_s", [0.5, 4])
def test_the_rotors_take_back_what_they_lent_and_a_fifth_more(play, step_s):
    events = [{"at": 8, "frequency_hz": 59.5}]
    words = "active.inertia_below_hz=0.2", "wind_ms=9"
    recording = play(*words, events=events, seconds=100, step_s=step_s)
    extra = recording.power_mva.real.sum(axis=1) / recording.available_mw - 1
    assert extra.max() == pytest.approx(0.1)
    assert extra.sum() * step_s == pytest.approx(-0.2 * 0.1 * 10)
    assert extra[round(48 / step_s) :] == pytest.approx(0)


@pytest.mark.parametrize(
    ("words", "each_mw"),
    [
        ("turbine.boost_share=0.05", 5.25),
        ("turbine.boost_share=0.05 wind_ms=22", 5),
        ("wind_ms=27", 0),
        ("wind_ms=27 turbine.high_wind_from_ms=22", 2.5),
        ("wind_ms=33 turbine.high_wind_from_ms=22", 0),
        ("plant.rated_mw=6", 6),
    ],
)
def test_boost_and_high_wind_ride_through_change_the_power_curve(play, words, each_mw):
    power_mw = play(*words.split(), seconds=2).power_mva[-1, :2].real
    assert power_mw == pytest.approx(each_mw, abs=0.05)  # shear slows the rotor's wind a little


@pytest.mark.parametrize("k", [1.0, 2.0])
def test_reactive_current_is_k_times_the_dip_at_the_turbines(play, k):
    events = [{"at": 0.1, "dip_pu": 0.5, "for_s": 0.4}]
    recording = play(f"converter.k={k}", events=events, seconds=0.5, step_s=0.01)
    voltage_pu, wind_mva = recording.poc["terminal_pu"][-1], recording.power_mva[-1].sum()
    assert wind_mva.imag / voltage_pu / 10 == pytest.approx(k * (0.9 - voltage_pu), abs=2e-3)
    assert abs(wind_mva) / voltage_pu / 10 <= 1.25


@pytest.mark.parametrize(("length_s", "trips"), [(0.25, False), (0.8, True)])
def test_a_fault_that_outlasts_the_curve_trips_the_plant_until_it_reconnects(play, length_s, trips):
    events = [{"at": 0.1, "dip_pu": 0, "for_s": length_s}]
    poc = play("converter.reconnect_s=1.5", events=events, seconds=4, step_s=0.01).poc
    assert poc["is_off"][200] == trips
    assert (poc["power_mw"][200] < 0) == trips
    assert poc["power_mw"][-1] == pytest.approx(poc["power_mw"][5], abs=1e-3)


@pytest.mark.parametrize(
    ("event", "left"),
    [({"trip_turbines": [1]}, 1), ({"trip_line": "to WT1"}, 1), ({"trip_line": "grid"}, 0)],
)
def test_a_trip_takes_its_power_at_once_and_gives_it_back(play, event, left):
    words = "plant.rows=2", "plant.columns=1", "converter.reconnect_s=0"
    power_mw = play(*words, events=[{"at": 5, "for_s": 5, **event}]).poc["power_mw"]
    assert power_mw[[9, 10, 19, -1]] == pytest.approx([10, 5 * left, 5 * left, 10], abs=0.07)


def test_the_taps_move_one_step_after_each_delay_until_the_voltage_is_back(play):
    events = [{"at": 0, "grid_voltage_pu": 0.95}]
    poc = play(
        "grid.tap_voltage_pu=1", "grid.tap_delay_s=20", events=events, seconds=160, step_s=4
    ).poc
    assert np.flatnonzero(np.diff(poc["tap"])).tolist() == [3, 8, 13, 18]
    assert poc["terminal_pu"][-1] == pytest.approx(1, abs=0.0125)
