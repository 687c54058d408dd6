"""The rows of a market run's summary that account for its energy, and for each asset."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from cosim.kernel.clock import INTERVALS_PER_HOUR
from cosim.results.analysis import config_in
from cosim.results.summary import Row
from scenarios.market.assets_in_result import has, rated_mw

if TYPE_CHECKING:
    import xarray

_LABELS = {
    "neighbour_wakes": "neighbours' wakes",
    "performance": "turbine performance",
    "environmental": "soiling and icing",
    "wake": "wake loss",
    "electrical": "turbine transformers, own use",
    "network": "cables and main transformer",
    "battery_auxiliary": "battery's auxiliary load",
    "battery": "lost or left in the battery",
    "own_assets": "taken by your assets",
}
_NO_LOSSES = "with losses=none"


def percent(part: float, whole: float, of: str) -> str:
    """Return a remark such as "5.0% of rated", or "" if `whole` is not above 0."""
    return f"{round(100 * part / whole, 1) + 0:.1f}% of {of}" if whole > 0 else ""


def _row(label: str, energy_mwh: float, remark: str) -> Row:
    return label, f"{round(energy_mwh, 1) + 0:,.1f} MWh", remark


def asset_rows(result: "xarray.Dataset") -> Iterator[Row]:
    """Yield each asset's revenue, with its energy and its revenue per kW."""
    for name in result.asset.values:
        own = result[["asset_rated_power", "asset_energy", "asset_revenue"]].sel(asset=name)
        size_mw, energy_mwh, dollars = map(float, own.values())
        if size_mw:
            remark = f"{dollars / size_mw / 1000:z,.2f} $/kW, {energy_mwh:z,.1f} MWh net"
            yield f"{name}, {size_mw:g} MW", f"{round(dollars):,} $", remark
        elif round(dollars):
            yield f"your {name}", f"{round(dollars):,} $", ""


def _losses_mwh(result: "xarray.Dataset") -> tuple[float, dict[str, float]]:
    """Return the gross energy and the loss to each cause, from the series if the file has none."""
    if has(result, "gross_energy", "energy_loss"):
        return float(result.gross_energy), result.energy_loss.to_series().to_dict()
    return float(result.available_energy + result.wake_loss), {
        "wake": float(result.wake_loss),
        "curtailment": float(result.curtailed_energy),
        "network": float(result.electrical_loss),
        "battery": -float(result.battery_power.sum()) / INTERVALS_PER_HOUR,
    }


def energy_rows(result: "xarray.Dataset") -> Iterator[Row]:
    """Yield the waterfall from gross energy to the meter, without the causes that took nothing."""
    (gross_mwh, lost_mwh), sizes_mw = _losses_mwh(result), rated_mw(result)
    sources = [name for name in ("wind", "solar") if name in sizes_mw]
    rated_mwh = sum(sizes_mw[name] for name in sources) * result.sizes["hour"]
    if sources:
        shares = config_in(result).get("losses", {}).values()
        is_ideal = result.sizes["turbine"] and not any(isinstance(x, float) and x for x in shares)
        yield _row(f"gross {' and '.join(sources)}", gross_mwh, _NO_LOSSES if is_ideal else "")
    for cause, energy_mwh in lost_mwh.items():
        remark = percent(energy_mwh, gross_mwh, "gross")
        if cause == "battery":
            remark = f"{float(result.battery_cycles):,.1f} cycles"
        if abs(energy_mwh) > 1e-6:
            yield _row(f"- {_LABELS.get(cause, cause.replace('_', ' '))}", energy_mwh, remark)
    energy_mwh = float(result.energy)
    yield _row("= at the POC", energy_mwh, percent(energy_mwh, rated_mwh, "rated"))
