"""A wind plant's production record, which takes the place of turbines."""

from pathlib import Path

from cosim.data.config import DataConfig
from cosim.data.context import Context
from cosim.data.periods import on_dates, on_grid
from cosim.data.reader import read_series
from cosim.data.series import Series
from cosim.errors import InputError
from cosim.kernel.clock import Calendar


def production_record(
    data: DataConfig, capacity_mw: float | None, calendar: Calendar
) -> tuple[Series, float]:
    """Return the file `data.wind_power` as the column `power` in MW, and the plant's rating in MW.

    Each value is the mean over the `step_ms` that starts at its UTC time. The periods have no gaps,
    and cover the run and up to 31 days before it. Without `capacity_mw`, the rating is the peak of
    the whole record.
    """
    if data.wind_power is None:
        raise InputError("There is no production record. Give data.wind_power=FILE.")
    path = Path(data.wind_power)
    series, rating_mw = read_record(
        path, capacity_mw, Context.of("wind_power", data, calendar.zone, 0)
    )
    series = on_dates(series, path, calendar, "production")
    return on_grid(series, path, calendar, data.max_gap_h), rating_mw


def read_record(path: Path, capacity_mw: float | None, context: Context) -> tuple[Series, float]:
    """Read a record on its own dates with its gaps unfilled, and return it with its rating."""
    series = read_series(path, context._replace(capacity_mw=capacity_mw))
    if capacity_mw is None:
        capacity_mw = float(series.columns["power"].values.max())
        series.notes.append(
            f"{path.name}: its peak of {capacity_mw:,.6g} MW is taken as the plant's rating. "
            "For another, give plant.capacity_mw."
        )
    return series, capacity_mw
