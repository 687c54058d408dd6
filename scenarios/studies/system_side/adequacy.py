"""The adequacy study: a system's loss of load, and wind's capacity credit (Chowdhury 1990)."""

from typing import TYPE_CHECKING

import numpy as np

from cosim.kernel.agent import OnDay
from cosim.kernel.clock import HOUR_MS
from cosim.kernel.recorder import Recorder, along
from grid.system.adequacy import NOTHING, OutageTable, Output, step_for
from grid.system.units import capacity_mw
from scenarios.studies.system_side import wind_model
from scenarios.studies.system_side.adequacy_report import draw, sections
from scenarios.studies.system_side.config import AdequacyConfig
from scenarios.studies.system_side.setting import described, setting_of, wind_of_run

if TYPE_CHECKING:
    import xarray

__all__ = ["VARIABLES", "draw", "sections", "simulate"]

_OF_THE_SYSTEM = {
    **along(
        wind_credit=("MW", "capacity_credit of the case hourly, or of plant", "higher"),
        wind_credit_share=("fraction", "wind_credit as a share of wind_capacity", "higher"),
        wind_lole_hours=("h", "lole_hours of the case hourly, or of plant", "lower"),
        wind_capacity=("MW", "rated power of all the plant's copies"),
        installed_capacity=("MW", "capacity of the system's generating units, without the wind"),
        peak_load=("MW", "highest hourly load"),
        added_firm_capacity=(
            "MW",
            "firm capacity that brings the system without wind to target_h: equation 22",
        ),
    ),
    **along(
        "case",
        case=("1", "what is added to the system: see docs/system.md"),
        lole_hours=(
            "h",
            "loss of load expectation (LOLE): time with too little capacity, in a year",
            "adverse",
        ),
        loss_of_load_chance=(
            "fraction",
            "loss of load probability (LOLP), averaged over the hours",
            "adverse",
        ),
        unserved_energy=("MWh", "expected unserved energy in a year", "adverse"),
        capacity_factor=("fraction", "mean output over wind_capacity"),
        capacity_credit=(
            "MW",
            "perfectly reliable capacity that lowers the LOLE as much: equation 21",
        ),
        energy_credit=(
            "MW",
            "capacity credit by equal unserved energy, which is smoother than by LOLE",
        ),
        carried_load=("MW", "load that can be added at the same reliability: the ELCC"),
    ),
    **along("multiple", multiple=("1", "multiple of wind_capacity")),
    **along("multiple", "case", credit_share=("fraction", "capacity credit over rated power")),
    **along(
        "sample",
        sample=("1", "row of the capacity outage table"),
        outage=("MW", "capacity on outage"),
        outage_chance=("fraction", "probability that at least the capacity in outage is out"),
    ),
    **along(
        "hour",
        hour=("UTC", "start of the hour"),
        system_load=("MW", "hourly mean of the system's load"),
        wind_output=("MW", "wind power in the case hourly, or in plant"),
        hourly_loss_chance=("fraction", "loss of load probability in each hour, without wind"),
    ),
}
VARIABLES = _OF_THE_SYSTEM | wind_model.VARIABLES
_MULTIPLES = (0.1, 0.25, 0.5, 1.0, 2.0, 4.0)
_TABLE_STEPS, _KEPT_ROWS = 20_000, 2000
_RISKLESS, _FAILING = 1e-5, 0.1  # outside these loss of load probabilities, a note warns


def simulate(config: AdequacyConfig, on_day: OnDay) -> "xarray.Dataset":
    """Compute the loss of load and the capacity credit for each model of the wind.

    The wind is that of the market run in `data.result` if one is given, and else `WindModel`'s.
    """
    setting, model = setting_of(config), None
    if setting.run:
        wind = wind_of_run(setting, setting.run)
    else:
        model = wind_model.WindModel(config, setting)
        wind = model.wind("typical_days", "cluster", "array", "array_sampled")
    installed_mw, years = capacity_mw(setting.standing), setting.years
    table = OutageTable(setting.standing, step_for(installed_mw, _TABLE_STEPS))
    added_mw = 0.0
    if config.target_h is not None:
        added_mw = table.firm_need_mw(setting.load_mw, config.target_h * years)
    load_mw = setting.load_mw - added_mw
    cases = {"base": NOTHING, **wind.outputs, "perfect": Output.certain(wind.rated_mw)}

    rows = np.unique(np.linspace(0, len(table.chance) - 1, _KEPT_ROWS).round().astype(int))
    coordinates = {
        "case": list(cases),
        "multiple": _MULTIPLES,
        "sample": range(len(rows)),
        "hour": np.array(setting.calendar.every(HOUR_MS))[setting.is_counted].tolist(),
    }
    result = Recorder(_OF_THE_SYSTEM, coordinates)
    for i, output in enumerate(cases.values()):
        chance = table.loss_chance(load_mw, output)
        result["lole_hours"][i] = chance.sum() / years
        result["loss_of_load_chance"][i] = chance.mean()
        result["unserved_energy"][i] = table.unserved_mw(load_mw, output).sum() / years
        result["capacity_factor"][i] = output.mean_mw / wind.rated_mw
        result["carried_load"][i] = table.elcc_mw(load_mw, output)
        result["energy_credit"][i] = table.energy_credit_mw(load_mw, output)
        credits_mw = np.array([table.credit_mw(load_mw, output.times(n)) for n in _MULTIPLES])
        result["credit_share"][:, i] = credits_mw / _MULTIPLES / wind.rated_mw
        result["capacity_credit"][i] = credits_mw[_MULTIPLES.index(1.0)]
        on_day(i + 1, len(cases))
    result.fill(
        wind_credit=result["capacity_credit"][1],
        wind_credit_share=result["capacity_credit"][1] / wind.rated_mw,
        wind_lole_hours=result["lole_hours"][1],
        wind_capacity=wind.rated_mw,
        installed_capacity=installed_mw,
        peak_load=setting.load_mw.max(),
        added_firm_capacity=added_mw,
        outage=table.capacity_mw[rows],
        outage_chance=table.chance.cumsum()[::-1][rows],
        system_load=setting.load_mw,
        wind_output=next(iter(wind.outputs.values())).power_mw[:, 0],
        hourly_loss_chance=table.loss_chance(load_mw),
    )
    if not _RISKLESS < result["loss_of_load_chance"][0] < _FAILING:
        setting.notes.append(
            "The system almost never fails, or fails so often that a credit says little. "
            "Give target_h=2.4 to bring it to a usual standard first."
        )
    dataset = result.dataset(described(config, setting, wind))
    return dataset.assign(model.figures().dataset({}).variables) if model else dataset
