import re
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import cosim
from cosim.cli import main
from cosim.config.compose import configure
from cosim.errors import InputError
from grid.code import SHIPPED, read_code
from scenarios.studies.grid_side import code_tests
from scenarios.studies.grid_side.measures import step_outcome

SLOW_TURBINES = "turbine.frequency_rad_s=0.03 battery.power_mw=0"
SMALL_CONVERTERS = "converter.reactive_share=0.05 battery.power_mw=0"
# For each kind of test, a plant that is too slow or too small for it.
POOR = {
    "power_step": SLOW_TURBINES,
    "ramp": SLOW_TURBINES,
    "frequency_step": SLOW_TURBINES,
    "q_step": "reactive.response_s=12",
    "power_factor_step": SMALL_CONVERTERS,
    "voltage_step": "reactive.response_s=30",
    "pq_capability": SMALL_CONVERTERS,
    "uq_capability": SMALL_CONVERTERS,
    "ride_through": "converter.recovery_pu_per_s=0.05",
    "reactive_current": "converter.k=1",
    "withstand": "converter.trip_frequency_hz=0.5 converter.trip_voltage_pu=1.08",
}
TESTS = {f"{code}-{test.name}": (code, test) for code in SHIPPED for test in read_code(code).tests}


@cache
def on_the_bench(code, words=""):
    """Two turbines of 25 MW are as the default plant, and quicker to run."""
    plant_keys = "plant.rows=1 plant.columns=2 plant.rated_mw=25 wake=none grid.collector_kv=66"
    hz = f"grid.frequency_hz={read_code(code).frequency_hz}"
    config = configure(["scenario=grid_code", hz, *plant_keys.split(), *words.split()])
    return code_tests.Tester(config)


@pytest.mark.parametrize(("code", "test"), TESTS.values(), ids=TESTS)
def test_a_sound_plant_passes_each_test_and_a_slow_or_small_one_fails_it(code, test):
    assert on_the_bench(code).run(test).measured <= test.limit
    assert not on_the_bench(code, POOR[test.kind]).run(test).measured <= test.limit


def test_a_plant_that_trips_never_recovers():
    _, test = TESTS["denmark-ride_through"]
    bench = on_the_bench("denmark", "converter.dip_pu=0.5 converter.reconnect_s=0")
    assert np.isnan(bench.run(test).measured)


def test_a_trip_is_no_answer_to_over_frequency():
    _, test = TESTS["ercot-over_frequency"]
    outcome = on_the_bench("ercot", "converter.trip_frequency_hz=0.1").run(test)
    assert (np.isnan(outcome.measured), outcome.measure) == (True, "it tripped")


def test_a_band_as_wide_as_its_step_is_refused():
    _, test = TESTS["denmark-q_step"]
    with pytest.raises(InputError, match="q_step cannot fail"):
        on_the_bench("denmark").run(test._replace(given=test.given | {"band_share": 0.5}))


def test_the_times_of_a_first_order_response_are_its_logarithms():
    seconds = np.arange(-100, 3001) / 100
    step = 10.0 * (seconds > 0)
    response = step * (1 - np.exp(-seconds.clip(0) / 2))
    for given, expected_s in (
        ({"reach": 0.9}, 2 * np.log(10)),
        ({"band_share": 0.004}, 2 * np.log(50)),
    ):
        measured_s = step_outcome(given, 50, "MW", seconds, response, step).measured
        assert measured_s == pytest.approx(expected_s, abs=0.011)
        assert np.isnan(step_outcome(given, 50, "MW", seconds, response / 2, step).measured)
        assert np.isnan(step_outcome(given, 50, "MW", seconds, 0 * step + 10, step).measured)


@pytest.mark.usefixtures("cases_run_here")
def test_the_manuals_code_gives_verdicts_a_report_and_a_sweep_over_k(in_an_empty_folder, capsys):
    manual = (Path(__file__).parents[2] / "docs" / "grid_studies.md").read_text("utf-8")
    Path("mine.yaml").write_text(
        re.search(r"```yaml\n(.*?)```", manual, re.S)[1]
        + "  <b>: {kind: reactive_current, dip_pu: 0.5, for_s: 0.3, after_s: 0.1, current_pu: 1,"
        " limit: 0.2, source: clause 5}\n"
    )
    words = ["+scenario=grid_code", "code=mine.yaml", "plant.columns=1", "battery.power_mw=0"]
    assert main([*words, "converter.k=1", "turbine.damping=0.8", "out=one"]) == 0
    said = capsys.readouterr().out
    assert re.search(r"run_back .* 8 s +pass \(unverified: band\)\n +<b> .* 0.2 pu +FAIL\n", said)
    assert "not a certificate" in said
    assert "&lt;b&gt;" in cosim.report("one").read_text("utf-8")
    assert main(["-m", *words, "converter.k=1,3", "out=k", "workers=1"]) == 0
    assert cosim.open("k").passed.sel(test="<b>").values.tolist() == [0, 1]
    assert "converter.k=3" in cosim.report("k").read_text("utf-8")


STEP = "kind: q_step, from_share: 0, to_share: 0.2, limit: 5"


@pytest.mark.parametrize(
    ("tests", "message"),
    [
        (f"a: {{{STEP}}}", "line 2: a needs either reach or band_share"),
        (f"a: {{{STEP}, reach: 90}}", "reach cannot be 90. Give a number from 0.01 to 1"),
        (f"a: {{{STEP}, raech: 0.9}}", "raech is unknown here. Did you mean reach"),
        (f"a: {{{STEP}, reach: 0.9}}\n  a: {{}}", "line 3: a is there twice"),
        ("a: {kind: q_stepp}", "Did you mean q_step"),
        ("a: {kind: ride_through, curve: [[0, 0], [1, 1]]}", "limit is missing"),
        ("a: {kind: ride_through, limit: 1, curve: [[1, 0], [0, 1]]}", "do not rise"),
        ("a: {kind: q_step, from_share: 0, to_share: 0, limit: 5, reach: 1}", "tests nothing"),
        ("a: [", "this is no YAML"),
    ],
)
def test_a_mistake_in_a_code_is_named_with_its_line(tests, message, tmp_path):
    (path := tmp_path / "code.yaml").write_text(f"tests:\n  {tests}\n")
    with pytest.raises(InputError, match=message):
        read_code(str(path))


def test_a_test_may_take_its_parameters_from_another(tmp_path):
    text = f"tests:\n  a: &a {{{STEP}, reach: 0.9}}\n  b: {{<<: *a, limit: 1e1, source: x}}"
    (path := tmp_path / "code.yaml").write_text(text, encoding="utf-16")
    first, second = read_code(str(path)).tests
    assert (second.given, second.limit) == (first.given, 10)
    assert (first.unverified, second.unverified) == ("no source", "")


def test_too_little_wind_for_full_power_is_refused(run):
    with pytest.raises(InputError, match="start from full power"):
        run("scenario=grid_code", "wind_ms=9")
