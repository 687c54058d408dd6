"""The options of an expansion plan: every mix of candidate units, and its yearly production."""

from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cosim.errors import InputError
from grid.system import production
from grid.system.adequacy import OutageTable, Output, step_for
from grid.system.expansion import NoPlanError, in_blocks
from grid.system.unit_file import read_units
from grid.system.units import CANDIDATES, Units, capacity_mw, priced
from scenarios.studies.system_side.config import ExpansionConfig
from scenarios.studies.system_side.setting import Setting

_STEPS, _MOST_MIXES = 1000, 2500


class Choices(NamedTuple):
    """The existing and candidate units, and the simulated production of every mix of them."""

    standing: list[Units]
    candidates: list[Units]
    most_mw: float
    mixes: np.ndarray  # number of units in service, by mix and candidate
    made: production.Production  # first axis: mix; last axis: each case within each year
    scheduled_mw: list[float]  # capacity of the existing units, by year

    def of_each(self, field: str) -> np.ndarray:
        """Return one field of every candidate, as an array."""
        return np.array([getattr(kind, field) for kind in self.candidates], float)


def choices_of(
    config: ExpansionConfig, setting: Setting, loads_mw: np.ndarray, outputs: list[Output]
) -> Choices:
    """List every mix of candidates, and simulate its production in each year and case of wind.

    `loads_mw` has a row for each year and a column for each hour. `outputs` has the wind of each
    case.
    """
    standing = priced(setting.units, config.fuel, "data.units")
    candidates = priced(_candidates(config, setting), config.fuel, "data.candidates")
    step_mw = step_for(max(capacity_mw(standing), loads_mw.max()), _STEPS)
    most_mw = _most_mw(config, standing, step_mw, loads_mw, candidates, setting.years)
    candidates = _in_blocks(candidates, most_mw, setting.notes)

    fleets = [[kind.in_year(year + 1) for kind in standing] for year in range(config.years)]
    parts = []
    for _, same in groupby(
        range(config.years), lambda year: [kind.number for kind in fleets[year]]
    ):
        years = list(same)
        loads = [(loads_mw[year], output) for year in years for output in outputs]
        demand = production.demand_of(loads, step_mw, setting.years)
        mixes, part = production.simulate(fleets[years[0]], candidates, most_mw, demand)
        parts.append(part)
    made = production.Production(*(np.concatenate(each, -1) for each in zip(*parts, strict=True)))
    scheduled_mw = [capacity_mw(fleet) for fleet in fleets]
    return Choices(standing, candidates, most_mw, mixes, made, scheduled_mw)


def _candidates(config: ExpansionConfig, setting: Setting) -> list[Units]:
    if config.data.candidates is None:
        setting.notes.append("The candidates' costs and the fuel prices are assumed.")
        return list(CANDIDATES)
    path = Path(config.data.candidates)
    found, setting.sources["candidates"] = read_units(
        "data.candidates", path, setting.notes, are_candidates=True
    )
    return found


def _most_mw(
    config: ExpansionConfig,
    standing: list[Units],
    step_mw: float,
    loads_mw: np.ndarray,
    candidates: list[Units],
    years: float,
) -> float:
    """Return the limit on new capacity.

    Unless `most_mw` is set, the limit is what the reliability target needs, plus room for units
    that are built only to save fuel.
    """
    if config.most_mw is not None:
        return config.most_mw
    lasting = OutageTable([kind.in_year(1).in_year(config.years) for kind in standing], step_mw)
    highest_mw = loads_mw[loads_mw.max(axis=1).argmax()]
    needed_mw = max(lasting.firm_need_mw(highest_mw, config.target_h * years), 0)
    worst = min(max(kind.outage_rate for kind in candidates), 0.8)
    spare_mw = max(2 * max(kind.size_mw for kind in candidates), 0.2 * highest_mw.max())
    return round(1.2 * needed_mw / (1 - worst) + spare_mw)


def _in_blocks(candidates: list[Units], most_mw: float, notes: list[str]) -> list[Units]:
    """Group the candidates into blocks that are built together, so that the mixes stay few."""
    if (found := in_blocks(candidates, most_mw, _MOST_MIXES)) is None:
        raise InputError(
            f"data.candidates: up to {most_mw:,.0f} MW, its {len(candidates)} kinds make over "
            f"{_MOST_MIXES:,} mixes, too many to try. Give fewer kinds."
        )
    if blocks := ", ".join(f"{k.block} of {k.name}" for k in found if k.block > 1):
        notes.append(f"To keep the mixes few, units are built together: {blocks}.")
    return found


def infeasible(
    config: ExpansionConfig, choices: Choices, lole_h: np.ndarray, error: NoPlanError, case: str
) -> InputError:
    """Return the error for a year in which no plan meets the target, naming the binding limit.

    `lole_h` is the loss of load of each mix in that year.
    """
    if lole_h.min() <= config.target_h:
        limit = f"most_yearly_mw={config.most_yearly_mw:g} builds too slowly. Raise it"
    elif choices.of_each("number") @ choices.of_each("size_mw") <= choices.most_mw:
        limit = "The counts in data.candidates allow no more. Raise them"
    else:
        limit = f"most_mw={choices.most_mw:g} allows no more. Raise it"
    return InputError(
        f"No plan meets target_h={config.target_h:g} in year {error.year + 1} of the case {case}: "
        f"the best loses load for {lole_h[error.reachable].min():.3g} h. {limit} or the target, "
        "or lower growth or years."
    )
