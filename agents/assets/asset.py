"""What the site needs to know of an asset beside its turbines and its battery.

Such an asset has an inverter and a port of its own on the net. Its power follows either the weather
(`Generation`) or the trader's schedule. The engines, the trader and the settlement know assets only
through these classes, so a new kind needs no change there.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cosim.data.series import Series
from cosim.kernel.clock import HOUR_MS, STEP_MS, MarketDay
from cosim.kernel.recorder import Variable, along

# Tomorrow is forecast this morning, so the newest whole day is the one two days before it.
_PAST_DAYS = np.arange(2, 23)


@dataclass
class Asset:
    """An asset behind the point of connection (POC), which follows the trader's schedule."""

    name: str
    rated_mw: float
    inverter_mva: float
    is_at_poc: bool = False  # its power is net of the site's cables and transformer already

    def variables(self) -> dict[str, Variable]:
        """Return the result variables that it adds to those of every market run."""
        name, toward = self.name, "positive toward the grid"
        return {
            **along("time", **{f"{name}_power": ("MW", f"power of {name}, {toward}")}),
            **along("time", **{f"{name}_reactive_power": ("Mvar", f"reactive power of {name}")}),
            **along("hour", **{f"{name}_energy_award": ("MW", f"part of energy_award for {name}")}),
            **along("step", **{f"trace_{name}_power": ("MW", f"power of {name}, {toward}")}),
        }

    def metered(self, available_mw: np.ndarray, power_mva: np.ndarray) -> dict[str, np.ndarray]:
        """Return what its 5-minute means add to the result's variables, by their names."""
        return {f"{self.name}_power": power_mva.real, f"{self.name}_reactive_power": power_mva.imag}


class Generation(Asset):
    """An asset that gives what its weather allows, unless it is curtailed.

    `series` has one column, which holds the mean of each period at the period's start, in units of
    `unit_mw`. It comes from the key `data.<input_kind>`.
    """

    input_kind: str
    series: Series
    unit_mw: float = 1.0

    def variables(self) -> dict[str, Variable]:
        """Return no variables, since every market run has those of wind and solar."""
        return {}

    def available_mw(self, steps_ms: range) -> np.ndarray:
        """Return the available power in each 4 s step, with the mean of each period kept."""
        ((starts_ms, values),) = self.series.columns.values()
        period_ms, origin_ms = self.series.step_ms, int(starts_ms[0])
        first_ms = steps_ms.start - (steps_ms.start - origin_ms) % period_ms
        end_ms = steps_ms.stop + (origin_ms - steps_ms.stop) % period_ms
        lead = (steps_ms.start - first_ms) // STEP_MS
        times_ms = np.arange(steps_ms.start - lead * STEP_MS, end_ms, STEP_MS)
        periods = (times_ms - origin_ms) // period_ms
        smooth = np.interp(times_ms + (STEP_MS - period_ms) / 2, starts_ms, values)
        bounds = min(values.min(), 0.0), max(values.max(), self.rated_mw / self.unit_mw)
        kept = with_means(self._disturbed(times_ms, smooth), periods, values, *bounds)
        return self.unit_mw * kept[lead : lead + len(steps_ms)]

    def _disturbed(self, times_ms: np.ndarray, smooth: np.ndarray) -> np.ndarray:
        """Return the series with any swings that are too fast for its periods to show."""
        return smooth

    def past_days_mw(self, day: MarketDay) -> np.ndarray:
        """Return the available power in each hour of `day` on the last three weeks' days.

        These are the members of its forecast, by hour and day. They were all known on the morning
        before `day`. Days before the series begins are left out.
        """
        back_h = 24 * _PAST_DAYS
        first_ms, end_ms = day.start_ms - back_h[-1] * HOUR_MS, day.end_ms - back_h[0] * HOUR_MS
        hourly = self.series.means(range(first_ms, end_ms, HOUR_MS), *self.series.columns)
        members = hourly[np.arange(day.hours)[:, None] + back_h[-1] - back_h]
        return self.unit_mw * members[:, ~np.isnan(members).any(axis=0)].clip(0)


def with_means(
    values: np.ndarray, periods: np.ndarray, means: np.ndarray, low: float, high: float
) -> np.ndarray:
    """Shift `values` so that those of period `periods[i]` have the mean `means[periods[i]]`.

    Each period's values shrink toward `low` or toward `high`, so they stay between the two.
    """
    rows = periods - periods[0]
    found = (np.bincount(rows, values) / np.bincount(rows).clip(1))[rows]
    wanted = means[periods]
    bound = np.where(found > wanted, low, high)
    part = np.divide(wanted - bound, found - bound, out=np.zeros_like(found), where=found != bound)
    return bound + (values - bound) * part


def generation_in(assets: Sequence[Asset]) -> list[Generation]:
    """Return those of the assets that follow the weather."""
    return [asset for asset in assets if isinstance(asset, Generation)]


def available_mw(assets: Sequence[Asset], steps_ms: range) -> np.ndarray:
    """Return the available power by step and asset, which is 0 for one that the trader plans."""
    power_mw = np.zeros((len(steps_ms), len(assets)))
    for column, asset in zip(power_mw.T, assets, strict=True):
        if isinstance(asset, Generation):
            column[:] = asset.available_mw(steps_ms)
    return power_mw
