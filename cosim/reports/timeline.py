"""The message log of a run, drawn as a timeline with a lane for each route."""

import re

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from xarray import Dataset

from cosim.reports.parts import BLUE, ORANGE, RED, Block, Chart, figure, plain
from cosim.results.analysis import config_in
from cosim.results.summary import Table, cell

_SHOWN_H, _MOST_MARKS = 50, 700  # a market day and the day before, with a mark every 5 minutes
_LANE_PX = 24


def message_blocks(run: Dataset) -> list[Block]:
    """Return the timeline of a run's messages, and a table of losses and delays by route."""
    if not run.sizes["message"]:
        return [["No message was sent in the log's window. See log.start and log.hours."]]
    log = _message_frame(run)
    return [_timeline(log, config_in(run)["timezone"]), _route_table(log)]


def _message_frame(run: Dataset) -> pd.DataFrame:
    """Return a row for each message. Routes that differ only in the turbine share a lane."""
    texts = (run[f"route_{part}"].values for part in ("topic", "sender", "receiver"))
    lanes = [
        re.sub(r"Turbine \d+", "turbines", "{}: {} → {}".format(*route))
        for route in zip(*texts, strict=True)
    ]
    route = run.message_route.values
    columns = {
        "lane": pd.Categorical(lanes, list(dict.fromkeys(lanes)))[route],
        "field": pd.Categorical(run.route_field.values)[route],
    }
    others = {name: run[f"message_{name}"].values for name in ("sent", "delay", "value")}
    return pd.DataFrame(columns | others)


def _timeline(log: pd.DataFrame, zone: str) -> Chart:
    shown = log[log.sent < log.sent.min() + pd.Timedelta(hours=_SHOWN_H)]
    kinds = {
        "heard at once": (shown.delay == 0, BLUE, "line-ns-open"),
        "heard late": (shown.delay > 0, ORANGE, "circle-open"),
        "lost": (shown.delay.isna(), RED, "x-thin-open"),
    }
    marks = []
    for name, (is_of_kind, colour, symbol) in kinds.items():
        if (messages := _thinned(shown[is_of_kind], shown.sent.max() - shown.sent.min())).empty:
            continue
        heard = messages.sent + pd.to_timedelta(messages.delay.fillna(0), "s")
        marks.append(
            go.Scatter(
                x=heard.dt.tz_localize("UTC").dt.tz_convert(zone).dt.tz_localize(None),
                y=[plain(lane) for lane in messages.lane],
                text=[
                    _hover_text(*row) for row in messages[["field", "value", "delay"]].to_numpy()
                ],
                name=name,
                showlegend=True,
                mode="markers",
                marker={"color": colour, "symbol": symbol, "size": 12 if colour == BLUE else 7},
            )
        )
    lanes = [plain(lane) for lane in log.lane.cat.categories]
    drawn = figure(plain(f"time ({zone})"), "", *marks, height=130 + _LANE_PX * len(lanes))
    drawn.update_yaxes(categoryarray=lanes[::-1], dtick=1, tickfont_size=11)
    caption = (
        "Who knew what, and when. A mark is where a message arrived, or where a lost one was sent: "
        "point at it to read it. A crowded lane shows a sample, and result.nc has them all."
    )
    caption += f" These are the first {_SHOWN_H} hours." * (len(shown) < len(log))
    return Chart(caption, drawn, is_wide=True)


def _thinned(log: pd.DataFrame, span: pd.Timedelta) -> pd.DataFrame:
    """Keep only the first message of each lane in each slot of time, to limit the marks."""
    slots = (log.sent - log.sent.min()) // max(span / _MOST_MARKS, pd.Timedelta(milliseconds=1))
    return log[~pd.DataFrame({"lane": log.lane, "slot": slots}).duplicated()]


def _hover_text(field: str, value: float, delay_s: float) -> str:
    return plain(f"{field} = {value:.4g}" * bool(field) + f", {delay_s:g} s late" * (delay_s > 0))


def _route_table(log: pd.DataFrame) -> Table:
    rows = [
        [
            str(lane),
            f"{len(delay_s):,}",
            f"{np.isnan(delay_s).sum():,}",
            *(cell(figure, ".3g") for figure in (delay_s.mean(), delay_s.max())),
        ]
        for lane, delay_s in log.groupby("lane", observed=True).delay
    ]
    return Table(rows, ["route", "sent", "lost", "mean delay (s)", "longest (s)"])
