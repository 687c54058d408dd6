"""Automatic generation control (AGC): the regulation signal and the resulting set point."""

from dataclasses import dataclass

import numpy as np

from agents.messages import BasePoint
from cosim.config.keys import key
from cosim.data.series import Series
from cosim.jit.compiled import step_function
from cosim.kernel.clock import STEP_MS, STEP_S, STEPS_PER_INTERVAL, Span
from cosim.kernel.streams import Streams, decaying_kernel


@dataclass
class AgcConfig:
    """The config keys of the synthetic regulation signal."""

    std: float = key(
        0.5,
        "standard deviation of the synthetic regulation signal, before clipping to -1 to 1",
        0,
        10,
    )
    memory_s: float = key(
        180.0,
        "time constant of each of the two filters that shape the synthetic regulation signal",
        4,
        3600,
    )


class Signal:
    """The regulation signal, either recorded or synthetic.

    Its value is the share of the award that is called: 1 is all of regulation up, and -1 is all of
    regulation down.
    """

    def __init__(
        self, recorded: Series | None, repeat: bool, config: AgcConfig, streams: Streams
    ) -> None:
        self._recorded = recorded
        self._repeat = repeat
        self._kernel = config.std * decaying_kernel(config.memory_s / STEP_S, order=2)
        self._streams = streams

    def on(self, day: Span) -> np.ndarray:
        """Return the signal for each 4 s step of `day`, clipped to the range -1 to 1."""
        steps_ms = np.arange(day.start_ms, day.end_ms, STEP_MS)
        if self._recorded is None:
            return self._streams.filtered_noise("agc", steps_ms, STEP_MS, self._kernel).clip(-1, 1)
        if self._repeat:
            first_ms, last_ms = self._recorded.columns["signal"].times_ms[[0, -1]]
            steps_ms = first_ms + (steps_ms - first_ms) % (
                last_ms + self._recorded.step_ms - first_ms
            )
        return self._recorded.held(steps_ms, "signal").clip(-1, 1)


@step_function
def ramped_base_mw(order: BasePoint, step: int) -> float:
    """Return the mean of the ramping base point over one step, counted from the run's start."""
    part = (step % STEPS_PER_INTERVAL + 0.5) / STEPS_PER_INTERVAL
    return order.from_mw + part * (order.to_mw - order.from_mw)


@step_function
def setpoint_mw(order: BasePoint, base_mw: float, signal: float) -> float:
    """Return the base point plus the regulation that is called, but at least the low limit."""
    regulation_mw = signal * (order.up_mw if signal > 0 else order.down_mw)
    return max(base_mw + regulation_mw, order.low_limit_mw)
