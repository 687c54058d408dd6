"""Find each input of a run, and read it or generate its synthetic stand-in."""

from pathlib import Path
from typing import NamedTuple

from cosim.data import synthetic
from cosim.data.config import STAND_IN, DataConfig, named_in
from cosim.data.context import DEFAULT_HEIGHT_M, PRICES, WINDS, Context
from cosim.data.cover import check_cover
from cosim.data.other_dates import OtherYearDates, without_long_gaps
from cosim.data.reader import read_series
from cosim.data.series import Series
from cosim.data.validation import check_prices
from cosim.errors import InputError
from cosim.kernel.clock import HOUR_MS, Calendar
from cosim.kernel.streams import Streams

_OPTIONAL = ("wind_forecast", "agc")
_OTHER_YEAR_BIAS = (
    " Prices fall when the wind blows and spike when it is still. Another year's wind misses "
    "both, which flatters revenue. In Texas, 2013's wind on 2019's prices fetches a sixth too much "
    "for each MWh."
)


class Inputs(NamedTuple):
    """The input series of a run. The wind forecast and AGC signal are None without a file."""

    day_ahead: Series
    real_time: Series
    ancillary: Series
    wind: Series
    wind_forecast: Series | None
    agc: Series | None


def load_inputs(
    config: DataConfig,
    calendar: Calendar,
    streams: Streams,
    kinds: tuple[str, ...] = Inputs._fields,
    height_m: float = DEFAULT_HEIGHT_M,
    is_nordic: bool = False,
) -> Inputs:
    """Read and check the input files of a run, and use synthetic data for those not given.

    A stand-in is used only where no file is named, never for a file that fails to load. Files are
    looked for only for the inputs in `kinds`. Wind is scaled to `height_m`. With `is_nordic`,
    prices are read as the Nordic market publishes them, and `data.dir` need not hold a wind file.
    """
    if config.wind_power and "wind" in kinds:
        raise InputError(
            "data.wind_power is a record of power, and this study needs the wind and turbines. "
            "Leave it out, or give it to a market run such as ercot_2019."
        )
    found, borrowing = {}, None
    optional = (*_OPTIONAL, *["wind"] * is_nordic)
    for kind, path in {kind: input_path(config, kind, kind in optional) for kind in kinds}.items():
        if path is None:
            continue
        context = Context.of(kind, config, calendar.zone, height_m)
        series = read_series(path, context._replace(is_nordic=is_nordic))
        name = str(path)
        if kind == "wind":
            borrowing = OtherYearDates(series, calendar)
        if kind in WINDS and borrowing and borrowing.sources:
            series, name = _borrowed(series, path, borrowing), f"{path}, on the run's dates,"
            series.warning += _OTHER_YEAR_BIAS * ("real_time" in kinds)
        series, notes = _checked(series, name, kind, config, calendar)
        series.notes += [f"{path.name}: {note}" for note in notes]
        found[kind] = series
    if not found.keys() >= {*PRICES, "wind"}:
        found = synthetic.stand_ins(calendar, streams, config.weibull_k) | found
    required = [found[kind] for kind in Inputs._fields if kind not in _OPTIONAL]
    day_ahead, real_time, ancillary, wind = required
    return Inputs(day_ahead, real_time, ancillary, wind, *map(found.get, _OPTIONAL))


def _borrowed(series: Series, path: Path, borrowing: OtherYearDates) -> Series:
    """Move another year's wind or wind forecast to the run's dates, and attach a warning."""
    years = " and ".join(map(str, borrowing.years()))
    if (moved := borrowing.moved(series)) is None:
        raise InputError(
            f"The wind is of {years}, but {path} has nothing on those dates. Give wind and a "
            "forecast of the same year, or data.wind_forecast=emulated."
        )
    moved.warning = f"OTHER YEAR: the wind of {years} ({path.name}) is laid on the run's dates."
    return moved


def _checked(
    series: Series, name: str, kind: str, config: DataConfig, calendar: Calendar
) -> tuple[Series, list[str]]:
    """Check a series against the run, and return the series to use and notes on it."""
    notes = []
    if kind in PRICES:
        span_ms = (calendar.start_ms, calendar.end_ms)
        notes += check_prices(series, name, span_ms, is_hourly=kind != "real_time")
    if kind in WINDS and series.step_ms > HOUR_MS:
        notes.append(
            f"its rows are {series.step_ms / HOUR_MS:g} h apart, so the wind between them is "
            "smoother than real wind."
        )
    if kind == "agc" and config.agc_repeat:
        series, gaps = without_long_gaps(series, config.max_gap_h)
        notes += [f"its {gaps + 1} pieces are repeated end to end."] * bool(gaps)
    else:
        notes += check_cover(series, name, calendar, config.max_gap_h, is_wind=kind in WINDS)
    return series, notes


def input_path(config: DataConfig, kind: str, is_optional: bool = False) -> Path | None:
    """Return the path of one input, from its own key or from `data.dir`; None if it has no file."""
    if (named := getattr(config, kind)) is not None:
        return None if named in STAND_IN else Path(named)
    if config.dir is None:
        return None
    folder = Path(config.dir)
    try:
        found = named_in(folder, (kind,))
    except OSError as error:
        raise InputError(
            f"data.dir: cannot open {folder}: {error.strerror}. Check the path."
        ) from error
    if len(found) > 1:
        raise InputError(
            f"data.dir: {folder} has both {found[0].name} and {found[1].name}. "
            f"Choose one with data.{kind}=FILE."
        )
    if not found and not is_optional:
        raise InputError(
            f"data.dir: {folder} has no {kind}.csv or {kind}.xlsx. "
            f"Add it, or give data.{kind}=FILE or data.{kind}=synthetic."
        )
    return found[0] if found else None
