from itertools import pairwise

import numpy as np
import pytest
import xarray

from agents.messages import BasePoint
from agents.site.control.sharing import RULES
from cosim.kernel.agent import Agent
from cosim.kernel.bus import Phase

SMALL = ("plant.rows=1", "plant.columns=2", "battery.power_mw=0")


@pytest.mark.parametrize(
    "settings",
    [
        (
            "start=2019-11-03",
            "offer=fixed_share",
            "controller=uncoordinated",
            "battery.energy_mwh=2",
            "trace.hours=25",
        ),
        (
            "start=2019-03-10",
            "days=2",
            "offer=optimal",
            "rules=pjm",
            "outages.rate=0.3",
            "outages.repair_h=6",
            "plant.columns=2",
        ),
    ],
)
def test_the_engines_agree(run, settings):
    fused, actors = (run(*settings, f"engine={engine}") for engine in ("fused", "actors"))
    assert (fused.engine, actors.engine) == ("fused", "actors")
    assert 0 < fused.binding.mean() < 1
    xarray.testing.assert_allclose(fused, actors, rtol=0, atol=1e-6)


EVENTS = """
- {at: 3000, frequency_hz: [[0, 60], [40, 59.4], [300, 60.5], [600, 60]]}
- {at: 9000, grid_voltage_pu: 0.94, for_s: 3000}
- {at: 15000, dip_pu: 0.6, for_s: 12}
- {at: 20000, trip_turbines: 1, for_s: 4000}
- {at: 22000, trip_line: to WT2, for_s: 5000}
- {at: 30000, protection_share: 0.1, for_s: 600}
- {at: 40000, power_factor: -0.95, for_s: 5000}
- {at: 50000, q_mvar: 30, for_s: 5000}
- {at: 60000, setpoint_mw: 3, for_s: 5000}
"""
FUNCTIONS = """
reactive.mode=voltage reactive.voltage_pu=1.01 grid.tap_voltage_pu=1.02 grid.cable_km=5
active.limit_mw=12 active.delta_mw=0.5 active.gradient_mw_per_min=3 active.control_deadband_hz=0.02
active.response_above_hz=0.2 active.inertia_below_hz=0.3 turbine.boost_share=0.04
sharing=equal turbine.minimum_share=0.1 steering.enabled=true
turbine.high_wind_from_ms=20 plant.rows=1 plant.columns=3 battery.power_mw=1 battery.energy_mwh=1
"""


def test_the_engines_agree_with_every_function_and_kind_of_event(run, tmp_path):
    (path := tmp_path / "events.yaml").write_text(EVENTS)
    settings = *FUNCTIONS.split(), f"events.file={path}"
    fused, actors = (run(*settings, f"engine={engine}") for engine in ("fused", "actors"))
    xarray.testing.assert_allclose(fused, actors, rtol=0, atol=1e-6)
    assert fused.disconnected.any()
    assert fused.stops == fused.turbine_stops.sum() > 0
    assert fused.turbines_stopped.any()
    assert np.ptp(fused.tap_position.values) > 2
    assert "tripped the plant in 2 intervals, from 2019-01-01 10:10 UTC" in fused.notes
    balance = fused.wind_power + fused.battery_power - fused.loss_power - fused.poc_power
    assert abs(balance).max() < 1e-9
    assert abs(fused.turbine_power.sum("turbine") - fused.wind_power).max() < 1e-9
    # The AC flows check the 4 s equivalent.
    assert abs(fused.meter_error).max() < 0.02
    traced_mvar = fused.trace_poc_reactive_power.values.reshape(-1, 75).mean(axis=1)
    assert np.quantile(abs(traced_mvar - fused.poc_reactive_power), 0.95) < 0.03


@pytest.mark.parametrize("rule", RULES)
def test_the_engines_agree_on_each_rule_with_stops_and_steering(rule, series_file, first_steps):
    """For an hour, as the wind swings across a row and the set point from none to too much."""
    wind = series_file(
        "10min",
        wind_speed=lambda h: 8 + np.sin(9 * h),
        wind_direction=lambda h: 270 + 9 * np.cos(7 * h),
    )
    words = f"data.wind={wind}", f"sharing={rule}", "steering.enabled=true", "steering.hold_s=60"
    words += "plant.rows=1", "plant.columns=3", "turbine.minimum_share=0.1", "battery.power_mw=0"
    fused, actors = (
        first_steps(900, Swings, *words, f"engine={engine}") for engine in ("fused", "actors")
    )
    for name in ("trace_turbine_power", "trace_turbine_yaw", "trace_poc_power"):
        assert fused[name] == pytest.approx(actors[name], abs=1e-6)
    assert (fused["trace_turbine_power"][:, 0] < 1e-3).any()
    assert 0 < (abs(fused["trace_turbine_yaw"][:, 0]) > 10).mean() < 1


class Swings(Agent):
    phase = Phase.CLEAR

    def run(self):
        ramps_mw = pairwise([3.0, 2.0, 0.6, 0.0, 0.0, 3.0, 9.0, 9.0, 9.0, 2.0, 1.0, 1.6, 2.5])
        for start_ms, ramp_mw in zip(self.calendar.every(300_000), ramps_mw, strict=False):
            yield self.until(start_ms)
            self.publish(BasePoint(*ramp_mw, 0.0, 0.0, 0.0, 0.0, is_binding=True))


@pytest.fixture(scope="module")
def regulating(steady, series_file):
    """10 MW of steady wind that sells 1 MW each way, to a signal that flips each 10 minutes."""
    signal = series_file("10min", signal=lambda h: np.where(np.round(h * 6) % 2, 1.0, -1.0))
    return (
        *SMALL,
        *steady(speed=20.0, up=500.0, down=500.0),
        f"data.agc={signal}",
        "forecast.error_ms=0",
    )


def test_a_late_link_delays_the_plant_by_its_latency(run, regulating):
    prompt, late = run(*regulating), run(*regulating, "bus.latency_s=20")
    assert (prompt.engine, late.engine) == ("fused", "actors")
    assert "bus.latency_s" in late.notes
    assert late.trace_setpoint.equals(prompt.trace_setpoint)
    assert late.trace_poc_power.values[305:] == pytest.approx(
        prompt.trace_poc_power[300:-5], abs=1e-3
    )


def test_a_dead_link_leaves_the_plant_on_its_base_point(run, regulating):
    result = run(*regulating, "bus.loss=1").isel(time=slice(1, None))
    assert result.poc_power.values == pytest.approx(result.base_point.values, abs=1e-3)
    assert result.tracking_rmse.values == pytest.approx(1, abs=1e-3)


def test_a_short_silence_holds_the_last_set_point(run, regulating):
    prompt, lossy = run(*regulating), run(*regulating, "bus.loss=0.2")
    assert prompt.tracking_rmse.mean() < lossy.tracking_rmse.mean() < 0.25
    steady_steps = np.arange(prompt.sizes["step"]) % 150 > 60
    assert abs(lossy.trace_poc_power - lossy.trace_setpoint)[steady_steps].max() < 0.01
