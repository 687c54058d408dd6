"""Checks of power flows for limit violations and non-convergence, with their time and place."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from grid.net import NetIndex
from grid.solvers import Flows


class Extremes(NamedTuple):
    """Each case's extreme voltages (pu) and loadings over the net, or NaN if its flow failed."""

    lowest_voltage: np.ndarray
    highest_voltage: np.ndarray
    cable_loading: np.ndarray
    transformer_loading: np.ndarray


@dataclass
class _Breach:
    first: float
    count: int = 0
    excess: float = -np.inf
    worst: str = ""


class LimitMonitor:
    """A monitor that collects the voltage and loading violations of many power flows.

    `moment` formats a case's time for a message, and `case` is the message's word for one case,
    such as "interval".
    """

    def __init__(
        self, places: NetIndex, band_pu: float, moment: Callable[[float], str], case: str
    ) -> None:
        self._places, self._band_pu, self._moment, self._case = places, band_pu, moment, case
        self._breaches: dict[str, _Breach] = {}

    def look(self, times: np.ndarray, flows: Flows, power_mw: np.ndarray | None = None) -> Extremes:
        """Record the violations and failures in these flows, and return each case's extremes.

        `power_mw` is what the plant tried to export, which is reported if a flow failed.
        """
        places, band_pu = self._places, self._band_pu
        voltage_pu = abs(flows.voltage_pu)
        voltage_pu[:, places.sources] = np.nan
        checks = [
            (f"A bus was below {1 - band_pu:g} pu", voltage_pu, -1, 1 - band_pu, places.buses),
            (f"A bus was above {1 + band_pu:g} pu", voltage_pu, 1, 1 + band_pu, places.buses),
            ("A line was overloaded", flows.line_loading, 1, 1, places.lines),
            ("A transformer was overloaded", flows.transformer_loading, 1, 1, places.transformers),
        ]
        has_failed, extremes = np.isnan(flows.poc_mva), []
        for what, values, sign, limit, names in checks:
            signed = np.nan_to_num(sign * values, nan=-np.inf)
            worst = signed.max(axis=1, initial=-np.inf if sign < 0 else 0.0)
            extremes.append(np.where(has_failed | np.isinf(worst), np.nan, sign * worst))
            if (excess := worst - sign * limit).max() > 0:
                case = excess.argmax()
                size = (
                    f"{sign * worst[case]:.3f} pu" if values is voltage_pu else f"{worst[case]:.0%}"
                )
                self._note(what, times, excess, f"{size} at {names[signed[case].argmax()]}")
        if has_failed.any():
            excess, place = np.where(has_failed, 1.0, -1.0), f"at {places.buses[places.poc]}"
            if power_mw is not None:
                excess *= 1 + abs(power_mw)
                place = f"{power_mw[excess.argmax()]:.4g} MW {place}"
            self._note("The AC flow did not converge", times, excess, place)
        return Extremes(*extremes)

    def _note(self, what: str, times: np.ndarray, excess: np.ndarray, worst: str) -> None:
        breach = self._breaches.setdefault(what, _Breach(times[(excess > 0).argmax()]))
        breach.count += int((excess > 0).sum())
        if excess.max() > breach.excess:
            breach.excess = excess.max()
            breach.worst = f"{worst}, {self._moment(times[excess.argmax()])}"

    def findings(self) -> Iterator[str]:
        """Yield a message for each kind of violation: its count, its start and its worst case."""
        for what, breach in self._breaches.items():
            cases = f"{breach.count:,} {self._case}{'s' * (breach.count > 1)}"
            first = self._moment(breach.first)
            yield f"{what} in {cases}, from {first}. The worst: {breach.worst}."
