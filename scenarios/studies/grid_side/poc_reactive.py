"""The `poc_reactive` and `poc_capability` studies of reactive power at the POC.

They find the plant's reactive range there, and the reactive power that each turbine must give for
the POC to meet the grid code (Hedberg 2015, chapter 5).
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from agents.assets.wind.plant import Plant, load_plant
from cosim.kernel.agent import OnDay
from cosim.kernel.recorder import Recorder, along
from grid.code import read_code
from grid.config import ENDK
from grid.converter import converter
from grid.endk_fit import POINTS, RATED_MW, TURBINES
from grid.limits import LimitMonitor
from grid.solvers import Flows, joined
from grid.steady import Steady
from scenarios.provenance import plant_attributes
from scenarios.schema import PocReactiveConfig
from scenarios.site import layout_of, steady_model_of
from scenarios.studies.grid_side.capability import SIDES, Chart, pq_chart, uq_chart
from scenarios.studies.grid_side.endk_cases import CASES, run_cases
from scenarios.studies.grid_side.poc_reactive_report import draw, sections

if TYPE_CHECKING:
    import xarray

__all__ = ["VARIABLES", "draw", "sections", "simulate"]

VARIABLES = {
    **along(
        compensation=(
            "Mvar",
            "sum of the ratings of the reactor and the capacitor needed",
            "lower",
        ),
        reactor=(
            "Mvar",
            "reactor at the POC, rated at 1 pu, that closes every shortfall in absorbing",
            "lower",
        ),
        capacitor=(
            "Mvar",
            "capacitor needed at the POC, rated at 1 pu; NaN if some point has no steady state",
            "lower",
        ),
    ),
    **along(
        "point",
        point=("1", "corner of the Danish P-Q requirement, in shares of rated power"),
        turbine_power=("MW", "mean active power of a turbine at the P-Q corner"),
        turbine_reactive_power=(
            "Mvar",
            "reactive power that each turbine must give, with none from the battery",
        ),
        turbine_limit=(
            "Mvar",
            "turbine's reactive limit by its capability curve, in the direction needed",
        ),
        poc_power=("MW", "active power at the POC"),
        poc_reactive_power=("Mvar", "reactive power at the POC, positive toward the grid"),
        poc_voltage=("pu", "voltage at the POC"),
        thesis_reactive_power=(
            "Mvar",
            "reactive power per turbine in Hedberg's thesis; NaN for another plant",
        ),
        thesis_difference=(
            "Mvar",
            "all turbines' reactive power less Hedberg's, to which the net is fitted",
        ),
    ),
    **along(
        "case",
        case=(
            "1",
            "case and its section in Hedberg's thesis; results are NaN on a net other than ENDK",
        ),
        case_turbine_power=("MW", "active power per turbine in the case"),
        case_turbine_reactive_power=("Mvar", "reactive power per turbine in the case"),
        case_poc_voltage=("pu", "voltage at the POC, which is bus 111 of ENDK"),
        case_local_voltage=("pu", "voltage at bus 112 of ENDK"),
        case_turbine_voltage=("pu", "voltage at the first turbine"),
        case_thesis_power=("MW", "active power per turbine in Hedberg's thesis"),
        case_thesis_reactive_power=("Mvar", "reactive power per turbine in Hedberg's thesis"),
        case_thesis_local_voltage=("pu", "voltage at bus 112 of ENDK in Hedberg's thesis"),
    ),
    **along(
        "power_share",
        power_share=("1", "power at the POC over rated power, in the P-Q chart at 1 pu of voltage"),
        **{
            f"pq_{side}": ("Mvar", f"{meaning}, at 1 pu of voltage")
            for side, meaning in SIDES.items()
        },
    ),
    **along(
        "voltage",
        voltage=("pu", "voltage at the POC, in the U-Q chart at full power"),
        **{f"uq_{side}": ("Mvar", f"{meaning}, at full power") for side, meaning in SIDES.items()},
    ),
}
# The corners of section 5.3. Shares of 0 and 1 set the turbines' power, and the rest set the POC's.
_POWER_SHARES = (0.0, 0.2, 0.2, 0.8, 0.8, 1.0, 1.0)
_REACTIVE_SHARES = POINTS[:, 2] / (TURBINES * RATED_MW)


def simulate(config: PocReactiveConfig, on_day: OnDay) -> "xarray.Dataset":
    """Compute the capability charts, the Danish P-Q corners and, on ENDK, the thesis's cases."""
    code, plant = read_code(config.code), load_plant(config.plant)
    steady, cut = (steady_model_of(config, plant, is_cut=is_cut) for is_cut in (False, True))
    notes, charts, tests = list(steady.flow.notes), {}, code.tests_for(plant.rated_mw.sum())
    for name, chart in (("pq", pq_chart), ("uq", uq_chart)):
        test = next((test for test in tests if test.kind == f"{name}_capability"), None)
        charts[name] = chart(cut, test.given["envelope"] if test else None)
        if not test or test.unverified:
            remark = f"is unverified ({test.unverified})" if test else "is not in the code"
            notes.append(f"The {name[0].upper()}-Q requirement {remark}.")
    shares = zip(_POWER_SHARES, _REACTIVE_SHARES, strict=True)
    labels = [f"P {power:g}, Q {reactive:+.3g}" for power, reactive in shares]
    places = {"power_share": charts["pq"].along.tolist(), "voltage": charts["uq"].along.tolist()}
    result = Recorder(VARIABLES, {"point": labels, "case": list(CASES), **places})
    _record_charts(result, charts)
    on_day(1, 3)
    notes += _limit_notes(steady, config, labels, _solve_points(result, steady), "point")
    on_day(2, 3)
    if is_endk := config.grid.net == ENDK:
        notes += _limit_notes(
            steady, config, list(CASES), _solve_cases(result, config, plant), "case"
        )
    if is_endk and len(plant) == TURBINES and np.allclose(plant.rated_mw, RATED_MW):
        difference_mvar = TURBINES * (result["turbine_reactive_power"] - POINTS[:, 1])
        result.fill(thesis_reactive_power=POINTS[:, 1], thesis_difference=difference_mvar)
        power_mw, reactive_mvar, local_pu = np.transpose([*CASES.values()])
        result.fill(case_thesis_power=power_mw, case_thesis_reactive_power=reactive_mvar)
        result.fill(case_thesis_local_voltage=local_pu)
    on_day(3, 3)
    subject = f"{code.title}{' on a fitted reconstruction of ENDK' * is_endk}"
    sources = {"code": code.source} | steady.flow.sources
    return result.dataset(plant_attributes(config, plant, subject, sources, notes))


def _record_charts(result: Recorder, charts: dict[str, Chart]) -> None:
    for name, chart in charts.items():
        result.fill(**{f"{name}_{side}": getattr(chart, side) for side in SIDES})
    shunts_mvar = np.max([chart.shunts_mvar() for chart in charts.values()], axis=0)
    reactor, capacitor = np.where(shunts_mvar < np.inf, shunts_mvar, np.nan)
    result.fill(reactor=reactor, capacitor=capacitor, compensation=reactor + capacitor)


def _solve_points(result: Recorder, steady: Steady) -> list[Flows]:
    """Record the turbines' power at each corner of the P-Q requirement, and return the flows."""
    rated_mw, each_mw, solved = steady.rated_mw.sum(), steady.turbine_mw.mean(), []
    for i, wanted in enumerate(np.array(_POWER_SHARES) + 1j * _REACTIVE_SHARES):

        def residuals(
            share: complex, flows: Flows, wanted: complex = wanted
        ) -> tuple[float, float]:
            poc = flows.poc_mva[0] / rated_mw
            return (poc if 0 < wanted.real < 1 else share).real - wanted.real, (poc - wanted).imag

        solved.append(flows := steady.at(share := steady.operating_point(residuals)))
        limit_mvar = each_mw * steady.limit_share(round(share.real, 6), share.imag > 0)
        result["turbine_power"][i] = each_mw * share.real
        result["turbine_reactive_power"][i] = each_mw * share.imag
        result["turbine_limit"][i] = np.sign(share.imag) * limit_mvar
        result["poc_power"][i] = flows.poc_mva[0].real
        result["poc_reactive_power"][i] = flows.poc_mva[0].imag
        result["poc_voltage"][i] = abs(flows.voltage_pu[0, steady.flow.places.poc])
    return solved


def _solve_cases(result: Recorder, config: PocReactiveConfig, plant: Plant) -> list[Flows]:
    """Record the thesis's other cases on the ENDK net, and return their flows."""
    converters = converter(config.converter, 0.0)
    places, cases = run_cases(config.grid, layout_of(config, plant), converters)
    buses = [places.poc, places.buses.index("112"), places.generators[0]]
    each_mva = plant.rated_mw.mean() * np.array([share for share, _ in cases])
    poc_pu, local_pu, turbine_pu = abs(np.array([one.voltage_pu[0, buses] for _, one in cases])).T
    result.fill(
        case_turbine_power=each_mva.real,
        case_turbine_reactive_power=each_mva.imag,
        case_poc_voltage=poc_pu,
        case_local_voltage=local_pu,
        case_turbine_voltage=turbine_pu,
    )
    return [flows for _, flows in cases]


def _limit_notes(
    steady: Steady, config: PocReactiveConfig, labels: Sequence[str], solved: list[Flows], what: str
) -> list[str]:
    """Return notes on the network limits that the solved flows violate."""
    band_pu = config.grid.voltage_band_pu
    watch = LimitMonitor(steady.flow.places, band_pu, lambda row: f"'{labels[int(row)]}'", what)
    watch.look(np.arange(len(labels)), joined(solved))
    return list(watch.findings())
