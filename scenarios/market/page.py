"""The report page of a market run: the headline figures first, then the evidence."""

from collections.abc import Iterator

import pandas as pd
from xarray import DataArray, Dataset

from cosim.kernel.clock import INTERVALS_PER_HOUR
from cosim.reports.parts import Block, Page, Part, Tile
from cosim.reports.timeline import message_blocks
from cosim.results.analysis import config_in
from cosim.results.summary import Table, quantity
from scenarios.market import charts
from scenarios.market.assets_in_result import rated_mw
from scenarios.market.summary import (
    RECORDED,
    rules_label,
    sections,
    unbacked_intervals,
    undelivered_mw,
)
from scenarios.market.tables import monthly

_EXTRAPOLATED = (
    "Every year of the project is taken to be like this run, so it inherits the run's price "
    "spikes, or the lack of them. Costs and cell life are the economics.* keys, not quotations."
)
_ATTRIBUTED = (
    "The site is settled as one. Each asset is given its own energy at the real-time price, and "
    "its part of the awards. For what an asset adds, compare with a run that lacks it."
)


def run_page(run: Dataset) -> Page:
    """Return the tiles and sections of a market run's report."""
    months, tables = monthly(run), sections(run)
    battery: list[Block] = [["This plant has none."]]
    if run.battery_life.notnull():
        battery = [charts.stored_energy(run), charts.battery_day(run)]
    economics = [charts.cash_flow(run), charts.best_hours(run)]
    has_generation = {"wind", "solar"} & rated_mw(run).keys()
    layout = [charts.plant_map(run)] if run.sizes["turbine"] else []
    parts = [
        Part("Revenue", [tables["Revenue"], charts.revenue_by_product(run)]),
        *([Part("Assets", [[_ATTRIBUTED], tables["Assets"]])] if "Assets" in tables else []),
        Part("What was delivered", [tables["Selling ahead"], tables["Regulation"]]),
        Part("What failed", [list(_failures(run, months)) or ["Nothing that is checked."]]),
        Part("Economics", [[_EXTRAPOLATED], *economics, tables["Economics"]]),
        Part("Months", [charts.monthly_revenue(run, months), _months(months)]),
        Part("Duration curves", [charts.power_duration(run), charts.price_duration(run)]),
        Part("The plant", [*layout, tables["Energy"]]),
        Part("Every 4 seconds", [charts.trace(run)]),
        Part("The battery", battery),
        *([Part("The forecast", [charts.forecast_reliability(run)])] if has_generation else []),
        Part("The grid", [charts.poc_voltage(run), tables["Grid"]]),
    ]
    if RECORDED in tables:
        parts.append(Part(RECORDED, [tables[RECORDED], *charts.recorded(run)]))
    if "message" in run.dims:
        parts.append(Part("Messages", message_blocks(run)))
    return Page(list(_tiles(run)), parts)


def _tiles(run: Dataset) -> Iterator[Tile]:
    yield Tile(
        "Revenue", quantity(run.revenue), f"{quantity(run.regulation_revenue)} from regulation"
    )
    sold_mwh = float(run.energy_award.clip(0).sum())
    delivered = f"{1 - undelivered_mw(run).sum() / sold_mwh:.0%}" if sold_mwh else ""
    remark = (
        f"{delivered} of the day-ahead sale came in its hour"
        if delivered
        else "none was sold ahead"
    )
    yield Tile("Energy delivered", quantity(run.energy), remark)
    passed = f"{int(run.month_passed.sum())} of {run.sizes['month']}"
    yield Tile("Months passed", passed, f"by {rules_label(run)}")
    yield Tile("Net present value", quantity(run.npv), "if every year were like this run")


def _failures(run: Dataset, months: pd.DataFrame) -> Iterator[str]:
    if not months.passed.all():
        missed = ", ".join(months.index[~months.passed].strftime("%b %Y"))
        yield f"The operator's targets were missed in {missed}."
    if suspended_h := int(run.suspended.sum()):
        yield f"The plant was barred from regulation for {suspended_h:,} h."
    if (short_mwh := undelivered_mw(run).sum()) >= 0.05:
        yield f"{short_mwh:,.1f} MWh were sold a day ahead and not delivered in their hour."
    if unbacked := unbacked_intervals(run):
        hours = unbacked / INTERVALS_PER_HOUR
        yield f"For {hours:,.1f} h there was too little power for the regulation that was sold."
    for item in ("performance_charge", "deviation_charge"):
        if charged := -round(float(run.cash.sel(item=item).sum())):
            yield f"The {item.replace('_', ' ')} was {charged:,} $."
    for what, when in _grid_breaches(run, config_in(run)["grid"]["voltage_band_pu"]).items():
        if when.any():
            yield f"{what} for {int(when.sum()) / INTERVALS_PER_HOUR:,.1f} h."


def _grid_breaches(run: Dataset, band_pu: float) -> dict[str, DataArray]:
    """Return the intervals with each kind of grid violation, keyed by its description."""
    is_outside = (run.highest_voltage > 1 + band_pu) | (run.lowest_voltage < 1 - band_pu)
    return {
        f"A bus was more than {band_pu:g} pu from its nominal voltage": is_outside,
        "A line was overloaded": run.cable_loading > 1,
        "A transformer was overloaded": run.transformer_loading > 1,
        "The AC flow did not converge": run.meter_error.isnull() | (run.get("unsolved", 0) > 0),
        "Protection had tripped the converters": run.get("disconnected", 0 * run.poc_power) > 0,
    }


def _months(months: pd.DataFrame) -> Table:
    columns = {
        "revenue": ("revenue ($)", "z,.0f"),
        "energy_mwh": ("at the POC (MWh)", "z,.0f"),
        "wake_loss_mwh": ("wake loss (MWh)", "z,.0f"),
        "curtailed_mwh": ("curtailed (MWh)", "z,.0f"),
        "regulating_score": ("score while regulating", ".3f"),
    }
    rows = [
        [
            month.strftime("%b %Y"),
            *(format(row[name], form) for name, (_, form) in columns.items()),
            "passed" if row.passed else "FAILED",
        ]
        for month, row in months.iterrows()
    ]
    return Table(rows, ["month", *(heading for heading, _ in columns.values()), "targets"])
