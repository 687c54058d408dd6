"""Read a plant's production record in MW, and check its size against the plant's rating."""

import numpy as np

from cosim.data.context import Context
from cosim.data.layouts.output import (
    are_middles,
    as_instants,
    as_power,
    output_column,
    read_output,
    unit_of,
)
from cosim.data.layouts.peaks import check_outliers, usual_peak
from cosim.data.layouts.readings import Found, Readings, timed
from cosim.data.table import Table
from cosim.errors import InputError
from cosim.kernel.clock import DAY_MS

_OVERLOAD = 1.1  # the most that a plant makes, over its rating
_OWN_USE = 0.1  # the most that it consumes, over its rating
_NEAR_RATING = 0.55  # above the half that kWh in each half-hour would reach if read as kW
_FAR_BELOW = 0.3  # a month of wind is sure to pass this share of the rating
_MONTH_MS = 28 * DAY_MS
_LARGEST_MW = {True: 5000, False: 1500}  # believed of a plant, with and without a named unit
_ROWS_TO_SHOW_A_SPIKE = 500


def read_record(table: Table, context: Context, notes: list[str]) -> Found:
    """Read power, energy in each period or a share of the rating, as mean power in MW."""
    column = context.column(table, "power") or output_column(table, context, "power", notes)
    label, capacity_mw = table.header([column]), context.capacity_mw
    unit, name = unit_of(label), f"{table.name}: {label}"
    readings, timing = timed(table, {"power": read_output(table, column, notes)}, context, notes)
    if are_middles(timing, context):
        timing = as_instants(timing)
    power = Readings(
        readings["power"].place, timing.times_ms, readings["power"].values * unit.factor
    )
    if unit.kind == "energy":
        power = as_power(power, timing, notes)
    elif unit.kind in ("share", "per_dc"):
        if capacity_mw is None:
            raise InputError(f"{name} is a share of a rating. Give that with plant.capacity_mw.")
        power = power._replace(values=power.values * capacity_mw)
    elif not unit.kind:
        power = power._replace(values=power.values * _unnamed_unit_mw(power, name, context, notes))
    _check_size(power, name, capacity_mw, bool(unit.kind), notes)
    how = {"energy": ", as energy in each interval", "share": ", times plant.capacity_mw"}
    return Found({"power": power}, timing, f"power in MW from {label}{how.get(unit.kind, '')}")


def _peak(power: Readings) -> float:
    known = power.values[~np.isnan(power.values)]
    return (usual_peak(known) or float(known.max())) if known.size else 0.0


def _unnamed_unit_mw(power: Readings, name: str, context: Context, notes: list[str]) -> float:
    """Return the MW in one unit of a column whose header names none, or refuse it as unclear."""
    peak, capacity_mw, label = _peak(power), context.capacity_mw, name.rpartition(": ")[2]
    if 0 < np.nanmax(abs(power.values)) <= 1 and (capacity_mw is None or capacity_mw > 2):
        raise InputError(
            f"{name} names no unit and never passes 1, so it may be a share of the rating. "
            "Name the column power_mw, or name it share and give plant.capacity_mw."
        )
    for word, unit_mw in (("kW", 1e-3), ("W", 1e-6)):
        if capacity_mw and _NEAR_RATING < peak * unit_mw / capacity_mw <= _OVERLOAD:
            notes.append(
                f"{label} names no unit and reaches {peak:,.6g}, so beside "
                f"plant.capacity_mw={capacity_mw:g} it is read as {word}."
            )
            return unit_mw
    if label.lower() != "power":
        notes.append(f"{label} names no unit, and is read as MW. For kW, name it power_kw.")
    return 1.0


def _check_size(
    power: Readings, name: str, capacity_mw: float | None, has_unit: bool, notes: list[str]
) -> None:
    """Refuse a record that no plant of this rating, or no plant at all, could have made."""
    peak_mw, values_mw = _peak(power), power.values
    remedy = "Name its unit in the header, as in power_kw, power_mw or energy_kwh"
    if peak_mw <= 0 or np.nanmean(values_mw) < 0:
        raise InputError(f"{name} is hardly ever above 0. Give production as positive.")
    if capacity_mw is None:
        if peak_mw > _LARGEST_MW[has_unit]:
            raise InputError(
                f"{name} reaches {peak_mw:,.6g} MW, which is too much for one plant, and may be "
                f"in kW. {remedy}, or give plant.capacity_mw."
            )
        is_long = values_mw.size >= _ROWS_TO_SHOW_A_SPIKE
        capped = values_mw if is_long else np.minimum(values_mw, peak_mw)
        check_outliers(power._replace(values=np.nan_to_num(capped)), name, _OWN_USE)
        return
    beside = f"reaches {peak_mw:,.6g} MW, beside plant.capacity_mw={capacity_mw:g}"
    is_month = np.nanmax(power.times_ms) - np.nanmin(power.times_ms) >= _MONTH_MS
    is_low = is_month and peak_mw < _FAR_BELOW * capacity_mw
    if peak_mw > _OVERLOAD * capacity_mw or (
        is_low and (not has_unit or peak_mw < capacity_mw / 50)
    ):
        raise InputError(f"{name} {beside}. {remedy}, or correct plant.capacity_mw.")
    if is_low:
        notes.append(f"it only {beside}. Check that it is the whole plant's record.")
    is_odd = (values_mw > _OVERLOAD * capacity_mw) | (values_mw < -_OWN_USE * capacity_mw)
    if is_odd.any():
        raise power.mistake(
            row := int(is_odd.argmax()),
            f"{values_mw[row]:g} MW is impossible with plant.capacity_mw={capacity_mw:g}. "
            "If it is no measurement, leave the cell empty.",
        )
