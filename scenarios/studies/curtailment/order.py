"""The `curtailment_order` study: which rows of turbines to curtail first.

It repeats chapter 6 of Hedberg (2015) with the thesis's Katic wake model, and then runs the same
cases on the dynamic plant.
"""

from typing import TYPE_CHECKING

import numpy as np

from agents.assets.wind.plant import load_plant
from agents.assets.wind.wake_table import wake_notes, wake_table
from agents.site.control.sharing import RULES, rows_of
from cosim.data.synthetic import SOURCE as SYNTHETIC
from cosim.errors import InputError
from cosim.kernel.agent import OnDay
from cosim.kernel.clock import MINUTE_MS, STEP_MS, STEP_S
from cosim.kernel.recorder import Recorder, along
from scenarios.provenance import description
from scenarios.studies.curtailment import order_katic as katic
from scenarios.studies.curtailment.config import OrderConfig
from scenarios.studies.curtailment.order_report import draw, sections
from scenarios.studies.curtailment.order_trials import Trials

if TYPE_CHECKING:
    import xarray

__all__ = ["VARIABLES", "draw", "sections", "simulate"]

_MODELS = ("katic", "steady", "gusty")
VARIABLES = {
    **along(
        "free_wind_speed", free_wind_speed=("m s-1", "free-stream wind speed ahead of the plant")
    ),
    **along("row", row=("1", "row of turbines, counted from the front")),
    **along(
        "free_wind_speed",
        "row",
        row_wind_speed=(
            "m s-1",
            "wind speed at the row with no curtailment, by Hedberg's Katic chain",
        ),
        row_power=("MW", "power of a turbine in the row with no curtailment, by the Katic chain"),
    ),
    **along(
        "model",
        model=("1", "model used: the Katic chain, or the dynamic plant in steady or gusty wind"),
    ),
    **along(
        "case",
        case=("1", "wind speed, share of the power curtailed, and Hedberg's order of curtailment"),
    ),
    **along(
        "model",
        "case",
        "row",
        case_wind_speed=("m s-1", "mean wind speed at the row"),
        case_available_power=("MW", "mean available power of a turbine in the row"),
        case_power=("MW", "mean power of a turbine in the row"),
    ),
    **along(
        "model",
        "case",
        back_row_gain=("MW", "available power that a back-row turbine gains from the curtailment"),
        case_stops=("1", "number of turbine stops in the case", "adverse"),
    ),
    **along("rule", rule=("1", "option of `sharing=`, run in closed loop on the dynamic plant")),
    **along(
        "task", task=("1", "wind speed, and share of the mean power that the set point curtails")
    ),
    **along(
        "rule",
        "task",
        tracking_rmse=("MW", "rms of the 4 s tracking error in gusty wind", "lower"),
        stop_rate=("h-1", "turbine stops per hour in gusty wind", "lower"),
        steady_stops=("1", "number of turbine stops in steady wind", "adverse"),
        settling_rmse=(
            "MW",
            "rms tracking error in steady wind, from a minute after curtailment begins",
            "adverse",
        ),
        waked_intensity=("1", "FLORIS's turbulence intensity behind the front row, in gusts"),
    ),
}
_SYNTHETIC = "SYNTHETIC: wind. The dynamic plant meets seeded gusts about the thesis's four speeds."


def simulate(config: OrderConfig, on_day: OnDay) -> "xarray.Dataset":
    """Run the thesis's cases on each model, and each sharing rule in closed loop."""
    if config.controller.name != "wppc":
        raise InputError("The rules of sharing are those of wppc. Leave controller.name out.")
    plant, cases = load_plant(config.plant), list(katic.cases())
    own_rows = rows_of(plant.x_m, plant.y_m, np.array([config.wind_from_deg]))[0]
    if (count := own_rows.max() + 1) < katic.ROWS:
        raise InputError(
            f"A wind from {config.wind_from_deg:g} degrees meets {count} of the plant's rows, and "
            f"the thesis's orders need {katic.ROWS}. Give more rows, or another wind_from_deg."
        )
    rows = own_rows * katic.ROWS // count
    tasks = list(dict.fromkeys((case.speed_m_s, case.depth) for case in cases))
    result = Recorder(
        VARIABLES,
        {
            "free_wind_speed": katic.SPEEDS_M_S,
            "row": range(1, katic.ROWS + 1),
            "model": _MODELS,
            "case": [case.label for case in cases],
            "rule": RULES,
            "task": [katic.task_label(*task) for task in tasks],
        },
    )
    table = wake_table(plant.floris, config.wake)
    for n, speed_m_s in enumerate(katic.SPEEDS_M_S):
        result["row_wind_speed"][n], _, result["row_power"][n] = katic.chain(speed_m_s)
        steady, gusty = (
            Trials(config, plant, table, speed_m_s, is_gusty) for is_gusty in (False, True)
        )
        for c, case in enumerate(cases):
            if case.speed_m_s == speed_m_s:
                _give_order(result, c, case, rows, steady, gusty)
        for t, (task_m_s, depth) in enumerate(tasks):
            if task_m_s == speed_m_s:
                _follow(result, t, depth, own_rows > 0, steady, gusty)
        on_day(n + 1, len(katic.SPEEDS_M_S))

    notes = [f"The plant's {count} rows are grouped into the thesis's 4."] * int(count > katic.ROWS)
    notes += wake_notes(plant, config.wake)
    subject = (
        f"Hedberg's 16 turbines, and {len(plant)} dynamic ones "
        f"in a wind from {config.wind_from_deg:g} degrees"
    )
    sources = {"wind": SYNTHETIC}
    return result.dataset(description(config, subject, plant, sources, notes, _SYNTHETIC))


def _give_order(
    result: Recorder, c: int, case: katic.Case, rows: np.ndarray, *winds: Trials
) -> None:
    """Record case `c` on the Katic chain, and on the dynamic plant under fixed power limits.

    Each row is curtailed by the same share of the plant's mean power as in the thesis.
    """

    def by_row(values: np.ndarray) -> np.ndarray:
        return np.bincount(rows, values) / np.bincount(rows)

    free, curtailed = katic.chain(case.speed_m_s), katic.chain(case.speed_m_s, case.limits_mw)
    outcomes = [(curtailed, free.power_mw, katic.PER_ROW * np.sum(curtailed.power_mw == 0))]
    for trials in winds:
        shares = (free.power_mw - case.limits_mw) / free.power_mw.sum()
        cuts_mw = shares * trials.free.power_mw.sum() / np.bincount(rows)
        trial = trials.limited(trials.free.power_mw - cuts_mw[rows])
        means = katic.Rows(*map(by_row, trial[:3]))
        outcomes.append((means, by_row(trials.free.available_mw), trial.stops.sum()))
    for m, (means, free_mw, stops) in enumerate(outcomes):
        for name, values in zip(("wind_speed", "available_power", "power"), means, strict=True):
            result[f"case_{name}"][m, c] = values
        result["back_row_gain"][m, c] = means.available_mw[-1] - free_mw[-1]
        result["case_stops"][m, c] = stops


def _follow(
    result: Recorder, t: int, depth: float, is_waked: np.ndarray, steady: Trials, gusty: Trials
) -> None:
    """Record task `t`: each sharing rule tracks a set point `depth` below the mean free power."""
    steady_mw, gusty_mw = ((1 - depth) * trials.free.power_mw.sum() for trials in (steady, gusty))
    for r, rule in enumerate(RULES):
        in_steady, in_gusts = steady.following(steady_mw, rule), gusty.following(gusty_mw, rule)
        result["steady_stops"][r, t] = in_steady.stops.sum()
        result["settling_rmse"][r, t] = in_steady.error_mw(steady_mw, MINUTE_MS // STEP_MS)
        result["tracking_rmse"][r, t] = in_gusts.error_mw(gusty_mw)
        result["stop_rate"][r, t] = in_gusts.stops.sum() / (len(in_gusts.plant_mw) * STEP_S / 3600)
        result["waked_intensity"][r, t] = in_gusts.intensity[is_waked].mean()
