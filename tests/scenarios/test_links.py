"""What each receiver does when its link is late, lossy or dead."""

import numpy as np
import pytest
import xarray

import cosim
from agents.links import LINKS
from agents.messages import BasePoint
from cosim.kernel.agent import Agent
from cosim.kernel.bus import Phase
from scenarios.sweeps.summary import sections

SMALL = ("plant.rows=1", "plant.columns=2")
OUTAGE = "2019-01-01T00:10/20min"


class Regulating(Agent):
    phase = Phase.CLEAR

    def run(self):
        for start_ms in self.calendar.every(300_000):
            yield self.until(start_ms)
            from_mw = 3.0 if start_ms == self.calendar.start_ms else 5.0
            self.publish(BasePoint(from_mw, 5.0, 2.0, 2.0, 0.0, 0.0, is_binding=True))


@pytest.fixture(scope="module")
def hour(steady, first_steps):
    """10 MW of steady wind that regulates by 2 MW about 5 MW."""
    wind = steady(speed=20.0)

    def hour(*words, battery_mw=0):
        return first_steps(600, Regulating, *SMALL, *wind, f"battery.power_mw={battery_mw}", *words)

    return hour


def error_mw(run, steps=slice(100, None)):
    return np.sqrt(np.mean((run["trace_poc_power"] - run["trace_setpoint"])[steps] ** 2))


@pytest.mark.parametrize(
    ("key", "values"),
    [("latency_s", (0, 2.5, 13, 60)), ("loss", (0, 0.5, 0.9, 1)), ("jitter_s", (0, 9, 60))],
)
def test_the_error_grows_with_each_fault(hour, key, values):
    errors_mw = [error_mw(hour(f"bus.{key}={value}", battery_mw=1)) for value in values]
    assert (np.diff(errors_mw) > 0).all()


def test_a_late_set_point_acts_at_the_next_step(hour):
    odd, whole = (hour(f"bus.latency_s={delay_s}")["trace_poc_power"] for delay_s in (8.001, 12))
    assert (odd == whole).all()


def test_in_an_outage_the_plant_holds_then_follows_its_base_point_then_recovers(hour):
    run = hour(f"bus.outages={OUTAGE}", "bus.hold_s=400")
    power_mw, last_mw = run["trace_poc_power"], run["trace_setpoint"][149]
    assert abs(last_mw - 5) > 0.1
    assert power_mw[[245, 440]] == pytest.approx([last_mw, 5], abs=0.01)
    assert error_mw(run, slice(500, None)) < 0.1


def test_turbines_without_references_stop_and_start_again(hour):
    run = hour(f"bus.links.references.outages={OUTAGE}")
    power_mw = run["trace_turbine_power"].sum(axis=1)
    assert power_mw[155] > 3
    assert power_mw[180:450] == pytest.approx(0, abs=1e-3)
    assert error_mw(run, slice(520, None)) < 0.1


def test_a_battery_without_orders_rests_and_the_turbines_make_nothing_for_it(hour):
    run = hour(f"bus.links.battery.outages={OUTAGE}", battery_mw=1)
    battery_mw = run["trace_battery_power"]
    assert error_mw(run, slice(200, 450)) < 0.1
    assert battery_mw[[155, 460]].all()
    assert not battery_mw[160:450].any()


@pytest.mark.parametrize("link", ["converters", "meter"])
def test_without_orders_or_measurements_the_converters_give_no_mvar(hour, link):
    run = hour(f"bus.links.{link}.outages={OUTAGE}", "reactive.mode=q", "reactive.q_mvar=2")
    mvar, idle_mvar = run["trace_poc_reactive_power"], hour()["trace_poc_reactive_power"]
    assert mvar[[140, 590]] == pytest.approx(2, abs=0.05)
    assert mvar[400] == pytest.approx(idle_mvar[400], abs=0.05)


@pytest.mark.parametrize("link", ["turbines", "meter", "base_point"])
def test_a_controller_that_is_blind_or_has_no_base_point_still_follows_the_agc(hour, link):
    assert error_mw(hour(f"bus.links.{link}.loss=1")) < 0.15


def test_without_the_meter_a_reserve_is_kept_on_the_turbines_own_estimates(hour, steady):
    run = hour(*steady(speed=7.0, direction=0.0), "active.delta_mw=1", "bus.links.meter.loss=1")
    assert run["trace_poc_power"][-1] == pytest.approx(
        hour(*steady(speed=7.0, direction=0.0))["trace_poc_power"][-1] - 1, abs=0.05
    )


def test_a_held_base_point_stays_where_its_ramp_ended(hour):
    outages = (f"bus.{link}outages=2019-01-01T00:05/1h" for link in ("", "links.base_point."))
    power_mw = hour(*outages)["trace_poc_power"]
    assert power_mw[110:225] == pytest.approx(5, abs=0.01)
    assert power_mw[260:] == pytest.approx(10, abs=0.1)


def test_with_no_word_at_all_from_the_operator_the_plant_runs_free(hour):
    run = hour("bus.loss=1", "bus.links.base_point.loss=1")
    assert run["trace_turbine_power"] == pytest.approx(5)


@pytest.mark.parametrize("link", [name for name, kind in LINKS.items() if not kind.is_in_plant])
@pytest.mark.parametrize("offer", ["optimal", "performance"])
def test_a_dead_market_link_leaves_the_engine_fused_and_the_books_whole(run, link, offer):
    result = run(*SMALL, f"offer={offer}", f"bus.links.{link}.loss=1")
    assert result.engine == "fused"
    assert result.cash.notnull().all()
    is_unused = offer == "performance" and link in ("prices", "awards")
    assert (result.revenue == run(*SMALL, f"offer={offer}").revenue) == is_unused
    if link == "offers" or (link, offer) == ("forecast", "performance"):
        assert not (result.energy_award + result.reg_up_award + result.reg_down_award).any()
    if link == "real_time_offers":
        assert not result.high_limit.any()


def test_a_trader_holds_yesterdays_forecast_for_a_day_and_then_offers_nothing(run, steady):
    words = *SMALL, *steady(speed=20.0), "days=3", "offer=energy_only"
    sold_mw = run(*words, "bus.links.forecast.outages=2019-01-01/2d").energy_award.values
    assert list(sold_mw[24:]) == [*sold_mw[:24], *[0] * 24]
    assert sold_mw[:24].all()


def test_the_log_has_a_market_day_from_its_forecast_to_its_books(run):
    result = run(*SMALL, "log.enabled=true", "bus.links.awards.latency_s=90")
    log = xarray.merge([result.drop_dims(set(result.dims) - {"message"})]).to_dataframe()
    log = log.join(result[["route_topic", "route_receiver"]].to_dataframe(), on="message_route")
    first = log.groupby("route_topic").message_sent.first().dt.strftime("%d %H:%M")
    topics = ["WindForecast", "Offers", "Awards", "BasePoint", "MeteredDay"]
    assert list(first[topics]) == ["31 12:00", "31 16:00", "31 19:30", "01 06:00", "02 06:00"]
    awards = log[log.route_topic == "Awards"].set_index("route_receiver")
    assert dict(awards.message_delay) == {"OptimalTrader": 90, "RealTimeMarket": 0, "Settlement": 0}
    assert awards.message_value.values == pytest.approx(float(result.energy_award.mean()))
    assert "message" not in run(*SMALL, "offer=optimal").dims


def test_a_sweep_says_where_the_target_is_first_missed(run):
    """On the figures of two runs, laid out as a sweep would."""
    words = *SMALL, "rules=pjm", "rules.target=0.6", "battery.power_mw=0"
    runs = [run(*words, f"bus.links.real_time_offers.loss={loss}") for loss in (0, 1)]
    names = ["npv", "mean_score", "score_margin", "months_failed"]
    sweep = xarray.concat([one[names] for one in runs], xarray.Variable("bus_loss", [0.0, 1.0]))
    said = " ".join(sections(sweep)["The best case"])
    assert f"target at bus_loss=1, with a mean score of {float(runs[1].mean_score):.2f}" in said
    assert "It passes at 0" in said


@pytest.mark.parametrize(
    ("word", "message"),
    [
        ("bus.links.refrences.loss=1", "Did you mean references"),
        ("bus.links.agc.loss=1", "keys are bus.latency_s"),
        ("bus.links.meter.loss=2", "Give 0 to 1"),
        ("log.start=2020-01-01", "outside the run"),
    ],
)
def test_a_mistake_about_the_bus_gets_its_remedy(word, message):
    with pytest.raises(cosim.InputError, match=message):
        cosim.run("ercot_2019", ["days=1", *SMALL, word])
