"""Read a solar file or a production record for the `inspect` command."""

from pathlib import Path

from agents.assets.profile.record import read_record
from agents.assets.solar.files import read_share
from cosim.config.keys import Config
from cosim.data.context import Context
from cosim.data.periods import in_year
from cosim.data.series import Series
from cosim.kernel.clock import date_named


def inspected(path: Path, config: Config, context: Context) -> Series:
    """Read a file as `solar` (the column `share`) or as `wind_power` (the column `power`, in MW).

    Gaps are left unfilled. A typical year is shown on the year of `config.start`.
    """
    if context.kind == "solar":
        series = read_share(path, config.solar, config.data, context)
    else:
        series, _ = read_record(path, config.plant.capacity_mw, context)
    year = date_named("start", config.start).year
    if series.is_typical:
        series.notes.append(f"{path.name}: it is of no one year, and is shown on {year} (start=).")
    return in_year(series, year)
