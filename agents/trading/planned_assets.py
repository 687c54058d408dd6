"""Users' assets as the optimal trader sees them: terms for its programme, and a schedule."""

from collections.abc import Mapping, Sequence
from math import inf, isfinite

import numpy as np
from numpy.typing import ArrayLike

from agents.assets.asset import Asset
from agents.messages import AssetTelemetry, Schedule
from agents.plugins.asset_contract import Terms
from agents.plugins.host import Host
from agents.plugins.returned import hourly_values
from agents.trading.added_terms import BEFORE, POWER
from cosim.errors import InputError


class PlannedAssets:
    """The assets of a site that the trader plans. `hosts` holds their classes by name."""

    def __init__(self, assets: Sequence[Asset], hosts: Mapping[str, Host]) -> None:
        self._count = len(assets)
        self._planned = [
            (a, asset, hosts[asset.name]) for a, asset in enumerate(assets) if type(asset) is Asset
        ]
        self.names = [asset.name for _, asset, _ in self._planned]

    def terms(self, hours_ms: range) -> dict[str, Terms]:
        """Ask each asset for its columns and rows in these hours, and return them by its name."""
        return {
            asset.name: host.call(_checked_terms, host, asset.rated_mw, hours_ms)
            for _, asset, host in self._planned
        }

    def tell(self, telemetry: AssetTelemetry) -> None:
        """Tell each asset its mean power in the interval that has just ended."""
        for a, _, host in self._planned:
            host.call(host.guest.metered, float(telemetry.power_mw[a]))

    def schedule(self, planned_mw: Sequence[float]) -> Schedule:
        """Let each asset amend its planned power for the coming interval, and return the result."""
        power_mw = np.zeros(self._count)
        for (a, asset, host), own_mw in zip(self._planned, planned_mw, strict=True):
            power_mw[a] = host.call(_checked_power_mw, host, asset.rated_mw, own_mw)
        return Schedule(power_mw)


def _checked_power_mw(host: Host, rated_mw: float, planned_mw: float) -> float:
    power_mw = host.guest.real_time(planned_mw)
    if power_mw is None or np.shape(power_mw) or not isfinite(power_mw):
        raise InputError(f"real_time returned {power_mw!r}. Return a number of MW.")
    return min(max(float(power_mw), -rated_mw), rated_mw)


def _checked_terms(host: Host, rated_mw: float, hours_ms: range) -> Terms:
    """Return an asset's terms with an array for every value, and its power within its rating."""
    if not isinstance(terms := host.guest.plan(hours_ms), Terms):
        raise InputError(f"plan returned {type(terms).__name__}. Return a cosim.Terms.")
    if POWER not in terms.columns:
        raise InputError(f"Its terms have no column {POWER}. Add that, positive toward the grid.")

    def hourly(name: str, values: ArrayLike, largest: float = inf) -> np.ndarray:
        return hourly_values(name, values, len(hours_ms), -largest, largest)

    columns = {
        name: (hourly(name, low), hourly(name, high), hourly(f"the gain of {name}", gain, 1e9))
        for name, (low, high, gain) in terms.columns.items()
    }
    low_mw, high_mw, gain = columns[POWER]
    columns[POWER] = low_mw.clip(-rated_mw, rated_mw), high_mw.clip(-rated_mw, rated_mw), gain
    before = {name: hourly(name, terms.before[name], 1e9)[0] for name in terms.before}
    known, rows = {*columns, *(name + BEFORE for name in before.keys() & columns)}, []
    for low, factors, high in terms.rows:
        for name in factors.keys() - known:
            raise InputError(
                f"A row names {name}, which is no column. Add it to `columns`, and give NAME's "
                f"present value in `before` if a row names NAME{BEFORE}."
            )
        checked = {name: hourly(name, factor, 1e9) for name, factor in factors.items()}
        rows.append((hourly("a row's bound", low), checked, hourly("a row's bound", high)))
    return Terms(columns, rows, {name: before[name] for name in before.keys() & columns})
