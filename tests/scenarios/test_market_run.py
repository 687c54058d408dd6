"""The main job behaves as a plant would."""

import re

import numpy as np
import pytest

from cosim.errors import InputError

NO_BATTERY = "battery.power_mw=0"


def regulating_error_mw(result):
    is_regulating = np.repeat((result.reg_up_award + result.reg_down_award).values > 0, 12)
    return np.sqrt(np.mean(result.tracking_rmse.values[is_regulating] ** 2))


def test_one_day_sees_the_weather_that_a_longer_run_saw(run):
    day, days = run("start=2019-01-03", NO_BATTERY), run("days=3", NO_BATTERY)
    for name in ("wind_speed", "real_time_price", "forecast_mean", "energy_award"):
        assert day[name].values == pytest.approx(days[name].values[-day[name].size :], abs=1e-9)


def test_an_unbound_plant_makes_all_that_is_available(run, steady):
    result = run(*steady(), "turbulence=kaimal", "offer=energy_only")
    assert result.wind_power.equals(result.available_power)
    assert result.wake_loss > 0.2 * result.available_energy
    assert run("wake=none").wake_loss == 0


def test_available_power_does_not_depend_on_curtailment(run, steady):
    free, curtailed = run(*steady()), run(*steady(real_time=-10.0), NO_BATTERY)
    assert curtailed.available_power.equals(free.available_power)
    assert abs(curtailed.poc_power[1:]).max() < 1e-3
    assert curtailed.trace_turbine_wind_speed[-1].min() > free.trace_turbine_wind_speed[-1, 1] + 1


def test_a_subsidy_keeps_it_running_down_to_minus_the_subsidy(run, steady):
    result = run(*steady(real_time=-10.0), "offer.subsidy_per_mwh=25")
    assert result.curtailed_energy == 0
    assert float(result.cash.sel(item="subsidy").sum()) == pytest.approx(25 * float(result.energy))


def test_a_plant_that_ignores_curtailment_pays_and_fails_its_month(run, steady):
    obeying, ignoring = (
        run(*steady(real_time=-10.0), NO_BATTERY, f"controller={name}") for name in ("wppc", "pmc")
    )
    charge = float(ignoring.cash.sel(item="deviation_charge").sum())
    assert charge == pytest.approx(-20 * float(ignoring.energy))
    assert (obeying.month_passed.item(), ignoring.month_passed.item()) == (1, 0)
    assert (obeying.score.min(), ignoring.score.max()) == (1, 0)


def test_the_base_point_ramps_across_five_minutes(run, steady):
    result = run(*steady(real_time=lambda h: np.where(h < 1, 30.0, -10.0)), NO_BATTERY)
    setpoint_mw = result.trace_setpoint.values
    expected = np.interp(np.arange(890, 990) + 0.5, [900, 975], [setpoint_mw[890], 0])
    assert setpoint_mw[890:990] == pytest.approx(expected)


def test_the_last_five_minutes_power_is_offered_for_the_next(run, steady):
    swelling = steady(speed=lambda h: 8 + 2 * np.sin(h))
    result = run(*swelling, NO_BATTERY, "offer=energy_only")
    made_mw = result.poc_power.values
    assert abs(np.diff(made_mw)).max() > 0.5
    # The base point ramps, so its mean lies halfway between two offers.
    offered_mw = (made_mw[:-2] + made_mw[1:-1]) / 2
    assert result.base_point.values[2:] == pytest.approx(offered_mw, abs=0.05)


def test_closed_loop_control_and_a_battery_each_track_better(run, steady):
    gusty = *steady(speed=11.0, up=200.0, down=200.0), "turbulence=kaimal"
    errors = [
        regulating_error_mw(run(*gusty, *settings))
        for settings in (
            (),
            (NO_BATTERY,),
            (NO_BATTERY, "controller=uncoordinated"),
        )
    ]
    assert errors == sorted(errors)
    assert errors[1] < regulating_error_mw(run(*gusty, NO_BATTERY, "controller=pmc")) / 2


def test_in_a_calm_the_battery_charges_only_if_the_grid_is_allowed(run, steady):
    calm = *steady(speed=0.0), "battery.initial_charge=0", "offer=performance"
    assert run(*calm).battery_energy.max() == 0
    assert run(*calm, "battery.grid_charging=true").battery_energy[-1] == pytest.approx(8, abs=0.01)


def test_no_energy_means_no_battery(run):
    assert run("battery.energy_mwh=0").equals(run(NO_BATTERY))
    assert abs(run(NO_BATTERY).trace_battery_power).max() == 0


def test_a_short_agc_file_repeats_on_request(run, steady, series_file):
    signal = series_file("30min", (0, 0.5), "2020-07-22T00:00Z", signal=lambda h: 1 - 3 * h)
    words = f"data.agc={signal}", "data.agc_repeat=true", "offer=performance", "forecast.error_ms=0"
    result = run(*steady(speed=20.0, up=500.0, down=500.0), *words)
    called_mw = (result.setpoint - result.base_point).values.reshape(24, 2, 6)
    assert called_mw == pytest.approx(np.broadcast_to([[5.0], [-2.5]], (24, 2, 6)))


def test_the_trace_starts_at_a_local_time_and_ends_with_the_run(run):
    part, whole = run("trace.start=2019-01-01T22:00", "trace.hours=5"), run()
    assert part.trace_poc_power.equals(whole.trace_poc_power[-1800:])


def test_a_broken_limit_is_reported_with_its_time_and_place(run, steady):
    notes = run(*steady(speed=20.0), "grid.transformer_mva=40", "grid.voltage_pu=1.06").notes
    assert "transformer was overloaded in 288 intervals, from 2019-01-01 06:00 UTC" in notes
    assert re.search(r"above 1.05 pu .* The worst: 1.05\d pu at WT\d, 2019", notes)


def test_a_net_that_cannot_carry_the_plant_is_refused(run):
    with pytest.raises(InputError, match="does not converge at"):
        run("grid.transformer_mva=12", "grid.short_circuit_ratio=2")


def test_a_limit_holds_in_gusts_and_the_trader_knows_of_it(run):
    result = run("active.limit_mw=20", "battery.power_mw=0")
    assert result.available_power.max() > 30
    assert 19.9 < result.poc_power.max() < 20.01
    assert result.trace_poc_power.max() < 20.5  # the turbines overshoot a little
    assert result.energy_award.max() == pytest.approx(20)


def test_a_gradient_holds_rises_in_gusts(run):
    free, ramped = (
        np.diff(run("offer=energy_only", *words).trace_poc_power.values[::15]).max()
        for words in ([], ["active.gradient_mw_per_min=2"])
    )
    assert ramped < 0.5 * free


def test_orders_that_are_not_met_are_noted(run):
    notes = run(
        "controller=pmc", "active.limit_mw=20", "reactive.mode=q", "reactive.q_mvar=99"
    ).notes
    assert "Power at POC was more than 0.5 MW above its limit in" in notes
    assert "ordered at POC could not be given in 288 intervals" in notes


@pytest.mark.parametrize("event", ["dip_pu: 0.1", "frequency_hz: 64.5"])
def test_an_event_of_one_step_trips_the_plant_if_it_would_at_a_short_step(run, event, tmp_path):
    (path := tmp_path / "events.yaml").write_text(f"- {{at: 600, for_s: 4, {event}}}")
    assert run(f"events.file={path}").disconnected.sum() == pytest.approx(1, abs=0.02)


def test_absorbing_on_a_weak_grid_in_gusts_trips_nothing(run):
    result = run("grid.short_circuit_ratio=2", "reactive.mode=q", "reactive.q_mvar=-30")
    assert not result.disconnected.any()
    assert not result.unsolved.any()
    unordered = run("grid.short_circuit_ratio=2")
    assert result.trace_poc_voltage.min() > unordered.trace_poc_voltage.min() - 0.001


def test_steering_adds_to_the_forecast_the_offer_and_the_output_alike(run, steady):
    words = "plant.rows=1", "plant.columns=3", "battery.power_mw=0", "forecast.error_ms=0"
    words += ("offer=energy_only", *steady(speed=8.0, direction=275.0), "turbulence.intensity=0.06")
    words += tuple(word.replace("wind=", "wind_forecast=") for word in words if "wind=" in word)
    plain, steered = (run(*words, f"steering.enabled={on}") for on in (False, True))
    gain_mw = float((steered.available_power - plain.available_power).mean())
    assert gain_mw > 0.2
    for name in ("energy_award", "high_limit", "poc_power"):
        assert float((steered[name] - plain[name]).median()) == pytest.approx(gain_mw, rel=0.05), (
            name
        )
    assert steered.turbines_yawed.mean() == 2
    assert not plain.trace_turbine_yaw.any()


@pytest.mark.parametrize(("year", "fetched"), [(2021, 2021), (2005, 2019), (2090, 2019)])
def test_a_stand_in_points_to_a_year_that_can_be_fetched(run, year, fetched):
    assert f"fetch ercot_{fetched}," in run(f"start={year}-06-01").stand_ins
