import numpy as np
import pytest
import xarray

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
