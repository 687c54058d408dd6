"""The reader of grid codes, which are YAML files of tests and their limits.

docs/grid_studies.md describes the format.
"""

from importlib import resources
from math import inf
from pathlib import Path
from typing import Any, NamedTuple

from cosim.data.document import Entry, read_document
from cosim.machine.files import fingerprint, read_input
from grid.converter import LOWEST_POWER_FACTOR

SHIPPED = ("denmark", "sweden", "ercot")
Range = tuple[float, float]
_SHARE, _SIGNED, _VOLTAGE, _SECONDS = (0, 1), (-1, 1), (0, 1.5), (0.001, 7200)
_TIMED = {"reach": (0.01, 1), "band_share": (1e-4, 1)}
# Each test's parameters: a range, a list of ranges for a table's columns, or the allowed words.
_PARAMETERS: dict[str, dict[str, Any]] = {
    "power_step": {
        "order": {"setpoint", "limit", "delta", "protection"},
        **{"from_share": _SHARE, "to_share": _SHARE, **_TIMED},
    },
    "ramp": {
        **{"from_share": _SHARE, "to_share": _SHARE},
        **{"mw_per_min": (0.5, 1e4), "share_per_min": (0.01, 3)},
    },
    "frequency_step": {
        "function": {"response", "control"},
        **{"threshold_hz": (0, 5), "droop": (0.002, 1), "step_hz": (-5, 5), "delta_share": _SHARE},
        **_TIMED,
    },
    "q_step": {"from_share": _SIGNED, "to_share": _SIGNED, **_TIMED},
    "power_factor_step": {"power_factor": _SIGNED, "power_share": (0.01, 1), **_TIMED},
    "voltage_step": {
        "of": {"setpoint", "grid"},
        **{"step_pu": (-0.2, 0.2), "droop": (0.001, 1), "range_share": (0.01, 1), **_TIMED},
    },
    "pq_capability": {"envelope": [_SHARE, _SIGNED, _SIGNED]},
    "uq_capability": {"envelope": [(0.5, 1.5), _SIGNED, _SIGNED]},
    "ride_through": {"curve": [(0, 60), _VOLTAGE]},
    "reactive_current": {
        "dip_pu": (0.05, 1),
        "for_s": (0.02, 60),
        "after_s": (0, 60),
        "current_pu": (0, 3),
    },
    "withstand": {"step_hz": (-10, 10), "voltage_pu": _VOLTAGE, "for_s": _SECONDS},
}
_ONE_OF = (("reach", "band_share"), ("mw_per_min", "share_per_min"))
_DEFAULTS = {"delta_share": 0.0}
_ANY_TEST = ("source", "unverified", "above_mw", "up_to_mw")


class CodeTest(NamedTuple):
    """One test of a grid code, with its parameters and its pass limit."""

    name: str
    kind: str
    given: dict[str, Any]  # the test's parameters, by name
    limit: float  # the most that the measured value may be
    source: str
    unverified: str  # which part of the test is unverified; empty if none is
    sizes_mw: Range  # the range of plant ratings that the test applies to


class Code(NamedTuple):
    """A grid code: its title, its nominal frequency if it states one, and its tests."""

    title: str
    frequency_hz: float | None
    tests: list[CodeTest]
    source: str  # the file's name and SHA-256

    def tests_for(self, rated_mw: float) -> list[CodeTest]:
        """Return the tests that apply to a plant of this rating."""
        return [test for test in self.tests if test.sizes_mw[0] < rated_mw <= test.sizes_mw[1]]


def read_code(name: str | None) -> Code:
    """Read a shipped grid code by its name, or else the file at that path.

    With no name, the first of `SHIPPED` is read.
    """
    name = name or SHIPPED[0]
    if name in SHIPPED:
        path = Path(f"{name}.yaml")
        content = (resources.files(__package__) / "codes" / path.name).read_bytes()
    else:
        content = read_input(f"code ({', '.join(SHIPPED)} or a file)", path := Path(name))
    fields = read_document(path, content).fields(["tests"], ["title", "frequency_hz"])
    if not (tests := [_test(*named) for named in fields["tests"].fields().items()]):
        raise fields["tests"].mistake("there are no tests. Add one.")
    return Code(
        fields["title"].text() if "title" in fields else path.stem,
        fields["frequency_hz"].number(45, 65) if "frequency_hz" in fields else None,
        tests,
        fingerprint(path, content),
    )


def _test(name: str, entry: Entry) -> CodeTest:
    kind = entry.fields(["kind"])["kind"].text(_PARAMETERS)
    declared = _PARAMETERS[kind]
    optional = [key for key in declared if key in _DEFAULTS or any(key in pair for pair in _ONE_OF)]
    required = [key for key in declared if key not in optional]
    fields = entry.fields(["kind", "limit", *required], [*optional, *_ANY_TEST])
    for first, second in _ONE_OF:
        if first in declared and (first in fields) == (second in fields):
            raise entry.mistake(f"{name} needs either {first} or {second}. Give one.")
    given = _DEFAULTS | {
        key: _value(fields[key], declared[key]) for key in declared if key in fields
    }
    if flaw := _flaw(kind, given):
        raise entry.mistake(f"{name} tests nothing as it stands. {flaw}")
    source, unverified = (fields[key].text() if key in fields else "" for key in _ANY_TEST[:2])
    words = {"": "" if source else "no source", "true": "all", "yes": "all", "false": "", "no": ""}
    low_mw, high_mw = (
        fields[key].number(0) if key in fields else default
        for key, default in (("above_mw", 0.0), ("up_to_mw", inf))
    )
    limit = fields["limit"].number(0, 600)
    return CodeTest(
        name,
        kind,
        given,
        limit,
        source,
        words.get(unverified.lower(), unverified),
        (low_mw, high_mw),
    )


def _value(entry: Entry, allowed: Any) -> Any:
    if isinstance(allowed, set):
        return entry.text(sorted(allowed))
    return entry.rows(*allowed) if isinstance(allowed, list) else entry.number(*allowed)


def _flaw(kind: str, given: dict[str, Any]) -> str:
    """Return the remedy if a test's parameters do not go together, or else an empty string."""
    if "to_share" in given and abs(given["to_share"] - given["from_share"]) < 0.02:
        return "Set from_share and to_share at least 0.02 apart."
    if kind == "frequency_step" and given["function"] == "response" and given["step_hz"] < 0:
        return "Under-frequency needs function: control."
    if kind == "frequency_step" and abs(given["step_hz"]) <= given["threshold_hz"]:
        return "Give a step_hz beyond threshold_hz. Both count from the nominal frequency."
    if kind == "power_factor_step" and not LOWEST_POWER_FACTOR <= abs(given["power_factor"]) < 1:
        return (
            f"Give a power_factor from {LOWEST_POWER_FACTOR} to below 1, "
            "with a minus sign to absorb."
        )
    if kind == "voltage_step" and not given["step_pu"]:
        return "Give a step_pu other than 0."
    if kind == "reactive_current" and given["after_s"] + 0.01 > given["for_s"]:
        return "Give an after_s at least 0.01 below for_s."
    if (
        "envelope" in given
        and (widths := given["envelope"][:, 2] - given["envelope"][:, 1]).min() < 0
    ):
        return f"In row {widths.argmin() + 1} of envelope, give the lowest Q before the highest."
    return ""
