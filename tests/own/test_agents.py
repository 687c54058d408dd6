"""Users' agents, traders and rules in a market run."""

import subprocess
import sys
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

import cosim

TALKERS = """
    class Beat(NamedTuple):
        count: int

    class Drummer(cosim.Agent):
        cash_items = ["rent"]

        def __init__(self, rent=-2.0):
            self.rent = rent

        def run(self):
            count = 0
            while True:
                yield self.until(self.days[0].start_ms + count * 3_600_000)
                self.publish(Beat(count))
                self.pay("rent", self.rent * (count < 24))
                count += 1

    class Listener(cosim.Agent):
        turn = "record"
        variables = {
            "beat": cosim.Variable("1", "the last one heard"),
            "heard_poc": cosim.Variable("MW", "as telemetry had it"),
            "heard_price": cosim.Variable("USD/MWh", "mean of those heard", "hour"),
        }

        def run(self):
            beats = self.subscribe(Beat, hold_s=1000)
            telemetry, prices = self.subscribe("Telemetry"), self.subscribe("RealTimePrice")
            for time_ms in self.every(300):
                yield self.until(time_ms)
                self.record("beat", beats.latest(Beat(-1)).count)
                self.record("heard_poc", telemetry.latest().poc_mw, time_ms - 300_000)
                self.record("heard_price", prices.latest().price)
"""
BOTH = "agents.drum._target_=mine.Drummer", "agents.ear._target_=mine.Listener"


def test_agents_talk_record_and_are_paid_without_slowing_or_changing_the_run(
    mine, day, assert_follows_cf
):
    mine(TALKERS)
    usual, result = day(), day(*BOTH, "log.enabled=true", "out=run")
    assert result.engine == "fused"
    assert result.poc_power.equals(usual.poc_power)
    assert list(result.beat[12:24]) == [1] * 4 + [-1] * 8
    assert result.heard_poc[:-1].values == pytest.approx(result.poc_power[:-1].values)
    by_hour = result.real_time_price.values.reshape(24, 12).mean(axis=1)
    assert result.heard_price.values == pytest.approx(by_hour)
    assert list(result.cash.sel(item="rent")) == [-2] * 24
    assert result.revenue == pytest.approx(float(usual.revenue) - 48)
    assert result.captured_share == usual.captured_share
    assert cosim.monthly(result).rent.sum() == -48
    assert result.source_agents_drum.startswith("mine.py sha256:")
    assert "Beat: drum → ear" in cosim.report("run").read_text("utf-8")
    assert cosim.run(cosim.open("run")).identical(result)
    added = [name for name in result.data_vars if name not in usual]
    assert_follows_cf(result[added])


def test_an_agent_hears_over_a_link_of_its_own_name(mine, day):
    mine(TALKERS.replace("telemetry.latest().poc_mw", "0").replace("prices.latest().price", "0"))
    result = day(*BOTH, "bus.links.ear.latency_s=301")
    assert result.engine == "fused"
    assert list(result.beat[12:24]) == [-1] * 2 + [1] * 3 + [-1] * 7


def test_a_neighbour_takes_its_power_off_the_limit_from_the_next_step(mine, day, steady):
    mine("""
        class Neighbour(cosim.Agent):
            def run(self):
                for time_ms, power_mw in ((3_600_000, 5), (7_300_001, 8), (10_800_000, -1)):
                    yield self.until(self.days[0].start_ms + time_ms)
                    self.export(power_mw)
    """)
    words = "agents.other._target_=mine.Neighbour", "active.limit_mw=8", "battery.power_mw=0"
    power_mw = day(*words, *steady(speed=20.0)).trace_poc_power.values
    assert power_mw[[900, 1825, 2600, 3600]] == pytest.approx([8, 3, 0, 9], abs=0.05)
    assert (power_mw[[901, 1826]] < [7, 2.5]).all()


def test_a_traders_offers_are_cleared_and_its_battery_obeys(mine, day, steady):
    mine("""
        class Trader(cosim.OfferStrategy):
            def day_ahead(self, tomorrow):
                return cosim.Offer(6.0, up_mw=np.arange(24) >= 12, least_price=20.0)

            def real_time(self, now):
                return 0.5 if now.energy_mw and not now.up_mw else 0.0
    """)
    prices = steady(speed=20.0, price=lambda h: np.where(h % 2, 30.0, 10.0), up=5.0)
    result = day("offer._target_=mine.Trader", *prices)
    assert result.engine == "fused"
    assert list(result.energy_award) == [0, 6] * 12
    assert result.cash.sum("hour").sel(
        item=["day_ahead_energy", "regulation_up"]
    ).values.tolist() == [
        12 * 6 * 30,
        12 * 5,
    ]
    assert result.battery_power[6:144:12].values == pytest.approx([0, 0.5] * 6)


def test_own_rules_score_and_pay_from_the_4_s_record(mine, day):
    mine("""
        class Strict(cosim.Rules):
            def assess(self, day):
                error_mw = abs(day.poc_mw - day.setpoint_mw).mean(axis=1)
                return cosim.Verdict(np.exp(-error_mw), paid_share=0.25, charge=3 * error_mw)
    """)
    result = day("rules._target_=mine.Strict", "rules.target=0.999")
    error_mw = abs(result.trace_poc_power - result.trace_setpoint).values.reshape(24, -1).mean(1)
    is_sold, cash = result.scored_intervals.values > 0, result.cash.to_pandas()
    assert result.score.values[is_sold] == pytest.approx(np.exp(-error_mw[is_sold]))
    assert result.mean_score == pytest.approx(np.exp(-error_mw[is_sold]).mean())
    assert cash.deviation_charge.values == pytest.approx(-3 * error_mw)
    earned = cash.regulation_up.sum() + cash.regulation_down.sum()
    assert cash.performance_charge.sum() == pytest.approx(-0.75 * earned) != 0
    assert result.months_failed == 1


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("1 / 0", "ZeroDivisionError"),
        ("raise SystemExit(3)", "SystemExit: 3"),
        ("yield self.until(300)", "is past"),
        ("yield 300", "Yield self.until"),
        ("self.record('x', 1)", "has declared no x"),
        ("self.pay('rnet', 1)", "Did you mean rent"),
        ("self.pay('rent', np.nan)", "Give a finite number"),
        ("self.pay('rent', 1, 23)", "far from the run"),
        ("self.export(9)", "up to self.plant.limit_mw"),
        ("self.publish({'a': 1})", "typing.NamedTuple"),
        ("self.subscribe('Award')", "Did you mean Awards"),
        ("self.subscribe('SetPoint')", "in __init__, or give engine=actors"),
    ],
)
def test_a_failure_names_the_agent_and_the_simulated_time(mine, day, line, message):
    mine(f"""
        class Faulty(cosim.Agent):
            cash_items = ["rent"]

            def run(self):
                yield self.until(self.days[0].start_ms - 70_000_000)
                {line}
    """)
    with pytest.raises(cosim.InputError, match=message) as caught:
        day("agents.bad._target_=mine.Faulty", "active.limit_mw=8")
    text = str(caught.value)
    assert text.startswith("agents.bad (mine.Faulty) failed at 2018-12-31 04:33:20 CST")
    assert line == "yield 300" or (line in text and text.count("File ") == 1)


@pytest.mark.parametrize(
    ("offer", "message"),
    [
        ("np.ones(24)", "Return a cosim.Offer"),
        ("cosim.Offer(np.ones(23))", "there are 24 hours"),
        ("cosim.Offer(np.nan)", "energy_mw is nan in hour 0"),
        ("cosim.Offer(1e3)", "Give -4 to 14"),
        ("cosim.Offer(1, up_mw=1)", "sell up and down as one"),
    ],
)
def test_an_impossible_offer_is_refused(mine, day, offer, message):
    mine(f"class Trader(cosim.OfferStrategy):\n  def day_ahead(self, _):\n    return {offer}")
    with pytest.raises(cosim.InputError, match=f"2018-12-31 10:00:00 CST.*{message}"):
        day("offer._target_=mine.Trader", "rules=pjm")


def test_a_variable_cannot_replace_one_of_the_results(mine, day):
    mine("""
        class Thief(cosim.Agent):
            run, variables = print, {"revenue": cosim.Variable("USD", "mine")}
    """)
    with pytest.raises(cosim.InputError, match="uses the name revenue itself"):
        day("agents.thief._target_=mine.Thief")


def test_a_sweeps_workers_find_the_class_and_an_edit_runs_its_cases_again(mine, request):
    code = """
        class Gift(cosim.Agent):
            def __init__(self, amount=1.0):
                self.amount = amount
                self.variables = {"given": cosim.Variable("USD", "in all", None, "higher")}

            def run(self):
                yield self.until(self.days[0].end_ms)
                from factors import FACTOR
                self.record("given", FACTOR * self.amount)
    """
    mine(code, "sub/theirs.py")
    Path("sub/gift.yaml").write_text("days: 1\nagents: {gift: {_target_: theirs.Gift}}")
    keys = {"agents.gift._target_": ["theirs.Gift", None], "agents.gift.amount": [4]}
    keys |= {"plant.rows": 1, "plant.columns": 2, "out": "gifts", "workers": 1}
    for factor in (2, 3):
        mine(f"FACTOR = {factor}", "sub/factors.py")
        sweep = cosim.sweep("sub/gift.yaml", keys)
        assert sweep.given.values.ravel() == pytest.approx([4 * factor, np.nan], nan_ok=True)
        request.getfixturevalue("cases_run_here")  # one real worker has shown that it finds it


def test_each_run_has_the_file_as_it_is_now_and_no_state_from_before(mine, day, monkeypatch):
    code = """
        class Payer(cosim.Agent):
            cash_items, calls = ["gift"], []

            def run(self):
                self.calls.append(AMOUNT)
                self.pay("gift", sum(self.calls))
                yield self.until(self.now_ms)
    """
    mine(code.replace("AMOUNT", "1"), "notebook_module.py")
    monkeypatch.syspath_prepend(".")
    imported = import_module("notebook_module")
    mine(code.replace("AMOUNT", "20"), "notebook_module.py")
    for _ in range(2):
        assert day("agents.p._target_=notebook_module.Payer").cash.sel(item="gift").sum() == 20
    assert sys.modules.pop("notebook_module") is imported


def test_a_file_that_an_agent_leaves_open_is_written_when_the_command_ends(mine):
    mine("""
        class Diarist(cosim.Agent):
            def __init__(self):
                self.file = open("hours.txt", "w")

            def run(self):
                for time_ms in self.every(3600):
                    yield self.until(time_ms)
                    print(time_ms, file=self.file)
    """)
    words = "+scenario=ercot_2019", "days=1", "agents.diarist._target_=mine.Diarist"
    subprocess.run([sys.executable, "-m", "cosim", *words], check=True, capture_output=True)
    assert len(Path("hours.txt").read_text().split()) == 24
