"""The `grid_code` study: a grid code's tests, run against the simulated plant."""

from dataclasses import replace
from math import ceil
from typing import TYPE_CHECKING

import numpy as np

from agents.site.control.active import ActiveConfig
from cosim.errors import InputError
from cosim.kernel.agent import OnDay
from cosim.kernel.recorder import Recorder, along
from cosim.results.summary import Sections, Table
from grid.code import read_code
from grid.config import COLLECTOR
from scenarios.provenance import plant_attributes
from scenarios.schema import GridCodeConfig
from scenarios.studies.grid_side.capability import draw_chart
from scenarios.studies.grid_side.code_tests import Tester
from scenarios.studies.grid_side.measures import Outcome
from scenarios.studies.grid_side.rig import SCREENING

if TYPE_CHECKING:
    import xarray
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

VARIABLES = {
    **along(tests_failed=("1", "number of tests that the plant failed", "lower")),
    **along(
        "test",
        test=("1", "name of the test"),
        passed=("1", "1 if the test's measured value is within its limit"),
        measured=(
            "1",
            "measured value, in the test's unit; NaN if the plant tripped or never got there",
            "adverse",
        ),
        limit=("1", "largest measured value that the grid code allows, in the test's unit"),
        unit=("1", "unit of the test's measured value and limit"),
        measure=("1", "quantity that the test measures"),
        kind=("1", "kind of test"),
        cited=("1", "source of the test's requirement"),
        unverified=("1", "parts of the requirement that are unverified; empty if none"),
        axis=("1", "axis label of the test's trace"),
    ),
    **along("sample", sample=("1", "row of a test's trace; rows after its end are NaN")),
    **along(
        "test",
        "sample",
        trace_along=("1", "seconds from the event; in a capability test, power or voltage in pu"),
        trace_response=("1", "plant's response; in a capability test, its highest Mvar"),
        trace_low=("1", "lower edge of the required range"),
        trace_high=("1", "upper edge of the required range"),
        trace_second=("1", "POC voltage in a dip; in a capability test, the plant's lowest Mvar"),
    ),
}
_TRACES = ("along", "response", "low", "high", "second")
_COLUMNS = 3


def simulate(config: GridCodeConfig, on_day: OnDay) -> "xarray.Dataset":
    """Run each test that applies to a plant of this size, and record its verdict and traces."""
    code = read_code(config.code)
    if config.grid.net in (None, COLLECTOR) and config.grid.frequency_hz is None:
        config = replace(config, grid=replace(config.grid, frequency_hz=code.frequency_hz))
    unlimited = replace(config.grid, export_limit_mw=None, import_limit_mw=None)
    tester = Tester(replace(config, grid=unlimited))
    tests = code.tests_for(tester.rated_mw)
    if not tests:
        raise InputError(
            f"code={config.code} has no test for a plant of {tester.rated_mw:g} MW. "
            "Check its above_mw and up_to_mw."
        )
    outcomes = []
    for test in tests:
        outcomes.append(_without_warm_up(tester.run(test)))
        on_day(len(outcomes), len(tests))

    texts = {
        "test": [test.name for test in tests],
        "kind": [test.kind for test in tests],
        "cited": [test.source for test in tests],
        "unverified": [test.unverified for test in tests],
        **{name: [getattr(one, name) for one in outcomes] for name in ("unit", "measure", "axis")},
    }
    result = Recorder(VARIABLES, {**texts, "sample": range(max(len(o.along) for o in outcomes))})
    result.fill(measured=[one.measured for one in outcomes], limit=[test.limit for test in tests])
    passed = result["measured"] <= result["limit"] + 1e-6  # a figure may meet its limit exactly
    result.fill(passed=passed, tests_failed=(~passed).sum())
    for i, outcome in enumerate(outcomes):
        for name in _TRACES:
            result[f"trace_{name}"][i, : len(outcome.along)] = getattr(outcome, name)

    # A sweep shows only the notes of its cases, so they name the failures too.
    notes = [f"It fails {test.name}." for test, ok in zip(tests, passed, strict=True) if not ok]
    notes += tester.notes
    if config.grid != unlimited:
        notes.append("The tests start from full power, so the connection's limits were lifted.")
    if others := [test.name for test in code.tests if test.name not in texts["test"]]:
        notes.append(f"For plants of another size, and so not run: {', '.join(others)}.")
    if config.active != ActiveConfig() or config.reactive.mode != "none":
        notes.append(
            "Each test sets its own functions: active.* and reactive.mode changed nothing."
        )
    if code.frequency_hz not in (None, nominal_hz := tester.flow.places.frequency_hz):
        notes.append(
            f"The code is for {code.frequency_hz:g} Hz, and the net runs at {nominal_hz:g}."
        )
    subject = f"{code.title}, a phasor-level screening, not a certificate"
    sources = {"code": code.source} | tester.flow.sources
    return result.dataset(
        plant_attributes(config, tester.plant, subject, sources, notes, tester.assets)
    )


def _without_warm_up(outcome: Outcome) -> Outcome:
    """Drop the warm-up from an outcome's curves, except for a short lead before the event."""
    is_kept = outcome.along >= -0.1 * outcome.along[-1]
    series = {
        name: x[is_kept] for name, x in outcome._asdict().items() if isinstance(x, np.ndarray)
    }
    return outcome._replace(**series)


def _verdict_texts(test: "xarray.Dataset") -> tuple[str, str, str]:
    """Return a test's measured value, limit and verdict as text."""
    unit, unverified = test.unit.item(), test.unverified.item()
    measured = "never" if test.measured.isnull() else f"{round(float(test.measured), 2):zg} {unit}"
    verdict = "pass" if test.passed else "FAIL"
    if unverified:
        verdict += " (unverified)" if unverified == "all" else f" (unverified: {unverified})"
    return measured, f"{float(test.limit):g} {unit}", verdict


def sections(result: "xarray.Dataset") -> Sections:
    """Return the summary: the verdict, the table of tests, and the sources of their limits."""
    tests = [result.isel(test=i) for i in range(result.sizes["test"])]
    failed = [test.test.item() for test in tests if not test.passed]
    verdict = f"The plant passes {len(tests) - len(failed)} of {len(tests)} tests."
    rows = [[test.test.item(), test.measure.item(), *_verdict_texts(test)] for test in tests]
    cited: dict[str, list[str]] = {}
    for test in tests:
        cited.setdefault(test.cited.item() or "No source", []).append(test.test.item())
    return {
        "Verdict": [verdict + f" It fails {', '.join(failed)}." * bool(failed), SCREENING],
        "Tests": Table(rows, ["test", "measure", "measured", "at most", "verdict"]),
        "Where the limits come from": [
            f"{text}: {', '.join(names)}." for text, names in cited.items()
        ],
    }


def draw(result: "xarray.Dataset", figure: "Figure") -> None:
    """Plot each test's response against its requirement, one panel for each test."""
    count = result.sizes["test"]
    rows = ceil(count / _COLUMNS)
    figure.set_figheight(1 + 2.7 * rows)
    for i in range(count):
        _draw_test(result.isel(test=i), figure.add_subplot(rows, min(count, _COLUMNS), i + 1))


def _draw_test(test: "xarray.Dataset", axes: "Axes") -> None:
    along, response, low, high, second = (test[f"trace_{name}"].values for name in _TRACES)
    measured, limit, verdict = _verdict_texts(test)
    if test.kind.item().endswith("capability"):
        draw_chart(axes, along, second, response, low, high)
    else:
        axes.plot(along, response, label="the plant")
        axes.fill_between(along, low, high, color="C2", alpha=0.25, lw=0)
        axes.plot(along, low, "C2", along, high, "C2", lw=0.8)
        axes.lines[-1].set_label("required")
        if np.isfinite(second).any():
            axes.plot(along, second, "C1", lw=1, label="voltage, pu")
        if test.kind.item().endswith("step"):
            axes.axvline(float(test.limit), color="k", ls="--", lw=1, label="time limit")
        axes.set_xlabel("s")
    title = f"{test.test.item()[:40]}: {measured}, at most {limit}\n{verdict[:50]}"
    axes.set_title(title, fontsize=10, color="k" if test.passed else "C3")
    axes.set_ylabel(test.axis.item())
    axes.legend(fontsize=7)
