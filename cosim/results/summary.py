"""A run in one screen of text, from its result alone."""

import textwrap
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from cosim.clock import INTERVALS_PER_HOUR

if TYPE_CHECKING:
    import xarray

_WIDTH = 96
Row = tuple[str, str, str]  # label, figure, remark


def summary(result: "xarray.Dataset") -> str:
    lines = [result.attrs["title"]]
    if stand_ins := result.attrs.get("stand_ins"):
        lines += _wrapped(stand_ins)
    sections = {"Revenue": _revenue, "Energy": _energy, "Delivery": _delivery, "Grid": _grid}
    for title, rows in sections.items():
        lines += ["", title]
        lines += [
            f"  {label:<32}{figure:>14}  {rest}".rstrip() for label, figure, rest in rows(result)
        ]
    lines += ["", "Inputs"]
    for name, source in result.attrs.items():
        if name.startswith("source_"):
            file_name, mark, digest = source.rpartition(" sha256:")
            shown = f"{file_name}{mark}{digest[:12]}" if mark else source
            lines.append(f"  {name.removeprefix('source_'):<15}{shown}")
    if notes := result.attrs.get("notes"):
        lines += ["", "Notes"]
        lines += [line for note in notes.splitlines() for line in _wrapped(note, "  ", "    ")]
    return "\n".join(lines)


def _wrapped(text: str, first: str = "", rest: str = "") -> list[str]:
    return textwrap.wrap(
        text, _WIDTH, initial_indent=first, subsequent_indent=rest, break_on_hyphens=False
    )


def _percent(part: float, whole: float, of: str) -> str:
    return f"{round(100 * part / whole, 1) + 0:.1f}% of {of}" if whole > 0 else ""


def _revenue(result: "xarray.Dataset") -> Iterator[Row]:
    sold = {"regulation_up": result.reg_up_award, "regulation_down": result.reg_down_award}
    for item, dollars in zip(result["item"].values, result.cash.sum("hour").values, strict=True):
        label = item.replace("day_", "day-").replace("real_", "real-").replace("_", " ")
        hours = f"sold in {int((sold[item] > 0).sum()):,} h" if item in sold else ""
        yield label, f"{round(dollars):,} $", hours
    revenue, energy_mwh = float(result.revenue), float(result.energy)
    per_mwh = f"{revenue / energy_mwh:,.2f} $/MWh" if energy_mwh >= 1 else ""
    yield "total", f"{round(revenue):,} $", per_mwh


def _energy(result: "xarray.Dataset") -> Iterator[Row]:
    def row(label: str, energy_mwh: float, remark: str) -> Row:
        return label, f"{round(energy_mwh, 1) + 0:,.1f} MWh", remark

    available, wake = float(result.available_energy), float(result.wake_loss)
    curtailed, lost = float(result.curtailed_energy), float(result.electrical_loss)
    kept = -float(result.battery_power.sum()) / INTERVALS_PER_HOUR
    rated = float(result.turbine_rated_power.sum()) * result.sizes["hour"]
    yield row("wind without wakes", available + wake, "")
    yield row("- wake loss", wake, _percent(wake, available + wake, "that"))
    yield row("= available", available, _percent(available, rated, "rated"))
    yield row("- curtailment", curtailed, _percent(curtailed, available, "available"))
    yield row("- electrical loss", lost, _percent(lost, available, "available"))
    yield row("- lost or left in the battery", kept, f"{float(result.battery_cycles):,.1f} cycles")
    yield row("= at the POC", float(result.energy), "")


def _delivery(result: "xarray.Dataset") -> Iterator[Row]:
    sold_mw = np.repeat((result.reg_up_award + result.reg_down_award).values, INTERVALS_PER_HOUR)
    is_regulating, is_binding = sold_mw > 0, result.binding.values > 0
    states = {
        "regulating": is_regulating,
        "otherwise bound": is_binding & ~is_regulating,
        "running free": ~is_binding,
    }
    for state, during in states.items():
        if during.any():
            error_mw = np.sqrt(np.mean(result.tracking_rmse.values[during] ** 2))
            hours = during.sum() / INTERVALS_PER_HOUR
            yield (
                f"tracking error, {state}",
                f"{error_mw:.2f} MW",
                f"rms at 4 s, over {hours:,.1f} h",
            )
    short = (result.available_power.values[is_regulating] < sold_mw[is_regulating]).sum()
    of_sold = _percent(short, is_regulating.sum(), "the regulating time")
    yield "too little wind for awards", f"{short / INTERVALS_PER_HOUR:,.1f} h", of_sold
    passed = f"{int(result.month_passed.sum())} of {result.sizes['month']}"
    yield "months passed", passed, "the rule's tolerances are assumed, not verified"


def _grid(result: "xarray.Dataset") -> Iterator[Row]:
    low, high = float(result.lowest_voltage.min()), float(result.highest_voltage.max())
    yield "bus voltages", f"{low:.3f}-{high:.3f} pu", ""
    for part in ("cable", "transformer"):
        yield f"highest {part} loading", f"{float(result[f'{part}_loading'].max()):.0%}", ""
    yield "meter against AC flow", f"{float(abs(result.meter_error).max()):.3f} MW", "at worst"
