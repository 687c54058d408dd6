"""The `forecast_skill` study: scores of each forecast method on data that it was not trained on."""

from dataclasses import replace
from datetime import UTC
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from agents.percentiles import EACH_FIFTH, LEVELS
from agents.trading.forecast.config import METHODS
from agents.trading.forecast.methods import train
from agents.trading.forecast.predictors import predictors
from agents.trading.forecast.scores import crps, observed_share, pinball
from cosim.data import synthetic
from cosim.data.config import STAND_IN
from cosim.data.local_time import usual_step_ms
from cosim.data.pairs import Pairs, read_pairs
from cosim.errors import InputError
from cosim.kernel.agent import OnDay
from cosim.kernel.clock import DAY_MS, HOUR_MS, instant_ms, utc_text
from cosim.kernel.recorder import Recorder, along
from cosim.kernel.streams import Streams
from cosim.results.summary import Sections, table
from scenarios.provenance import description
from scenarios.schema import ForecastSkillConfig

if TYPE_CHECKING:
    import xarray
    from matplotlib.figure import Figure

VARIABLES = {
    **along(
        "method",
        method=("1", "forecast method"),
        pinball=("1", "mean pinball loss over the levels, in the outcome's unit", "lower"),
        crps=("1", "mean continuous ranked probability score, in the outcome's unit", "lower"),
        skill=("1", "share by which the CRPS is below that of climatology"),
        coverage=("1", "share of outcomes between the forecast's 5th and 95th percentiles"),
    ),
    **along(
        "level", level=("1", "quantile level: the chance that the outcome lies below the quantile")
    ),
    **along(
        "method",
        "level",
        level_pinball=("1", "mean pinball loss at each level, in the outcome's unit", "adverse"),
        reliability=("1", "share of outcomes that lay below the forecast quantile"),
    ),
    **along(
        "time",
        time=("UTC", "start of a scored period"),
        outcome=("1", "observed value, in the unit of the file data.pairs"),
    ),
    **along(
        "method",
        "time",
        "level",
        forecast_quantile=("1", "forecast quantile, in the outcome's unit"),
    ),
}
_LEAST_TRAINING_H = 168
_ROWS_AT_ONCE = 256
_SHOWN_DAYS = 10
_SYNTHETIC = (
    "SYNTHETIC: pairs. This is a seeded stand-in, and says nothing of any real forecast. "
    "For real figures give data.pairs=FILE. See docs/studies.md."
)


def simulate(config: ForecastSkillConfig, on_day: OnDay) -> "xarray.Dataset":
    """Train each forecast method on the rows before `split`, and score it on the rest."""
    streams, path = Streams(config.seed), config.data.pairs
    is_given = path is not None and path not in STAND_IN
    if config.data.zone_id and not is_given:
        raise InputError("data.zone_id chooses from a file. Add data.pairs=FILE.")
    pairs = (
        read_pairs(Path(str(path)), config.data.zone_id) if is_given else synthetic.pairs(streams)
    )
    is_past, is_scored = _split_rows(pairs, config.split)
    times_ms, outcome = pairs.times_ms, pairs.outcome[is_scored]
    features = predictors(
        times_ms, times_ms // DAY_MS, pairs.speed, pairs.direction_deg, pairs.others
    )
    batches = np.array_split(features[is_scored], -(-len(outcome) // _ROWS_AT_ONCE))

    methods, per_hour = config.forecast, _rows_per_hour(pairs)
    methods = replace(
        methods, members=methods.members * per_hour, leaf_hours=methods.leaf_hours * per_hour
    )

    scored_ms = times_ms[is_scored].astype(np.int64).tolist()
    levels = LEVELS[EACH_FIFTH]
    result = Recorder(VARIABLES, {"method": METHODS, "level": levels.tolist(), "time": scored_ms})
    for i, name in enumerate(METHODS):
        method = train(name, features[is_past], pairs.outcome[is_past], methods, streams)
        forecast = np.vstack([method(batch) for batch in batches])
        result["forecast_quantile"][i] = forecast[:, EACH_FIFTH]
        result["level_pinball"][i] = pinball(forecast, outcome)[EACH_FIFTH]
        result["reliability"][i] = observed_share(forecast, outcome)[EACH_FIFTH]
        result["crps"][i] = crps(forecast, outcome)
        on_day(i + 1, len(METHODS))
    result.fill(
        outcome=outcome,
        pinball=result["level_pinball"].mean(axis=1),
        coverage=result["reliability"][:, -1] - result["reliability"][:, 0],
        skill=1 - result["crps"] / max(result["crps"][METHODS.index("climatology")], 1e-12),
    )
    subject = (
        f"trained on {is_past.sum():,} rows, scored on {len(outcome):,} "
        f"from {utc_text(scored_ms[0])} UTC"
    )
    sources, warning = {"pairs": pairs.source}, "" if is_given else _SYNTHETIC
    return result.dataset(description(config, subject, None, sources, pairs.notes, warning))


def _rows_per_hour(pairs: Pairs) -> int:
    """Return the number of rows in an hour, at least 1.

    Rows within an hour are nearly alike, so settings that count hours are scaled by this number.
    """
    return max(HOUR_MS // usual_step_ms(pairs.times_ms), 1)


def _split_rows(pairs: Pairs, split: str | None) -> tuple[np.ndarray, np.ndarray]:
    """Return masks of the rows to train on and of the rows to score."""
    times_ms, has_outcome = pairs.times_ms, ~np.isnan(pairs.outcome)
    middle_ms = times_ms[len(times_ms) // 2] // DAY_MS * DAY_MS
    is_past = times_ms < (instant_ms("split", split, UTC) if split else middle_ms)
    is_past, is_scored = is_past & has_outcome, ~is_past & has_outcome
    if is_past.sum() < _LEAST_TRAINING_H * _rows_per_hour(pairs) or not is_scored.any():
        raise InputError(
            f"split={split or utc_text(middle_ms)[:10]} leaves {is_past.sum():,} rows to train on "
            f"and {is_scored.sum():,} to score. data.pairs runs from {utc_text(times_ms[0])} to "
            f"{utc_text(times_ms[-1])}: choose a split with {_LEAST_TRAINING_H} hours before "
            "it and some after, or give a longer file."
        )
    return is_past, is_scored


def _loss_format(result: "xarray.Dataset") -> str:
    """Return a format that shows the largest CRPS to four figures, whatever its unit."""
    return f",.{max(3 - int(np.floor(np.log10(float(result.crps.max()) + 1e-9))), 0)}f"


def sections(result: "xarray.Dataset") -> Sections:
    """Return the summary's table of scores by method."""
    columns = {
        "pinball": ("pinball loss", _loss_format(result)),
        "crps": ("CRPS", _loss_format(result)),
        "skill": ("better than climatology", ".1%"),
        "coverage": ("inside the 90% band", ".1%"),
    }
    heading = "Skill (losses are in the outcome's unit; lower is better)"
    return {heading: table(result, "method", columns)}


def draw(result: "xarray.Dataset", figure: "Figure") -> None:
    """Plot pinball loss, CRPS, reliability, and the best method's first days of forecasts."""
    axes = figure.subplot_mosaic("lcr;ttt")
    methods = result.method.values
    for method in methods:
        one = result.sel({"method": method})
        axes["l"].plot(
            result.level,
            one.level_pinball,
            label=f"{method}: {float(one.pinball):{_loss_format(result)}}",
        )
        axes["c"].bar_label(
            axes["c"].bar(method, float(one.crps)), fmt=f"{{:{_loss_format(result)}}}"
        )
        axes["r"].plot(result.level, one.reliability, marker=".", label=method)
    axes["r"].plot([0, 1], [0, 1], "k:", label="reliable")
    axes["l"].set(
        title="Pinball loss", xlabel="quantile", ylabel="in the outcome's unit", ylim=(0, None)
    )
    axes["c"].set(title="CRPS", ylabel="in the outcome's unit", ymargin=0.1)
    axes["r"].set(title="Reliability", xlabel="quantile", ylabel="share of outcomes below it")

    best = int(result.pinball.values.argmin())
    shown = result.isel(
        method=best, time=result.time < result.time[0] + np.timedelta64(_SHOWN_DAYS, "D")
    )
    for band, (low, high) in {"90%": (0, -1), "50%": (4, -5)}.items():
        edges = shown.forecast_quantile[:, low], shown.forecast_quantile[:, high]
        alpha = 0.2 if low == 0 else 0.45
        axes["t"].fill_between(shown.time, *edges, color=f"C{best}", alpha=alpha, lw=0, label=band)
    axes["t"].plot(shown.time, shown.outcome, "k", lw=1, label="outcome")
    axes["t"].set(
        title=f"The first scored days, by {methods[best]}",
        xlabel="UTC",
        ylabel="in the file's unit",
    )
    for name in "lrt":
        axes[name].legend(fontsize=9)
