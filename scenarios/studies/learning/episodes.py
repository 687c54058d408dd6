"""The wind and the AGC signal of an episode. Both are synthetic, and follow from its number."""

from datetime import UTC, datetime
from typing import NamedTuple

import numpy as np

from agents.assets.wind.inflow import Inflow, InflowDay
from agents.assets.wind.plant import Plant
from agents.market.agc import Signal
from cosim.data.synthetic import steady_wind
from cosim.kernel.clock import HOUR_MS, MINUTE_MS, STEP_MS, to_ms
from cosim.kernel.streams import Streams
from scenarios.studies.learning.config import LearningConfig

HELD_OUT = 1000  # episodes with lower numbers are kept for testing, and never drawn at random
_START_MS = to_ms(datetime(2019, 1, 1, tzinfo=UTC))
_MARGIN_MS = 3 * HOUR_MS


class _Span(NamedTuple):
    start_ms: int
    end_ms: int

    def steps(self) -> range:
        return range(self.start_ms, self.end_ms, STEP_MS)


def episode(config: LearningConfig, plant: Plant, number: int) -> tuple[InflowDay, np.ndarray]:
    """Return the inflow and the AGC signal at each step of episode `number`.

    The gusts are averaged over each rotor, and leave every 10-minute mean unchanged.
    """
    keys, streams = config.episode, Streams(number)
    span = _Span(_START_MS, _START_MS + keys.length_min * MINUTE_MS)
    speed_draw, direction_draw = streams.generator("episode").uniform(-1, 1, 2)
    speed_m_s = keys.wind_ms * (1 + speed_draw * keys.wind_spread)
    from_deg = (keys.wind_from_deg + direction_draw * keys.direction_spread_deg) % 360
    record = steady_wind(span.start_ms - _MARGIN_MS, span.end_ms + _MARGIN_MS, speed_m_s, from_deg)
    inflow = Inflow(record, plant, config.turbulence, streams, float(plant.diameter_m.mean()))
    return inflow.on(span), Signal(None, False, config.agc, streams).on(span)
