"""The test rig that plays scripted grid events to the configured plant."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from agents.assets.wind.plant import load_plant
from agents.assets.wind.turbulence import TurbulenceConfig, typical_intensity
from agents.assets.wind.wakes import mean_winds
from agents.site.connection.events import Event, Trip
from agents.site.engines.bench import Recording, run_bench
from cosim.kernel.agent import World
from cosim.kernel.clock import SECOND_MS
from cosim.kernel.recorder import Recorder
from grid.equivalent import EquivalentCache
from scenarios.market.guests import OwnAgents
from scenarios.period import calendar_of
from scenarios.schema import BenchConfig
from scenarios.site import network_of, site_of, timeline_of

SLOW_STEP_S, FAST_STEP_S = 0.1, 0.01  # voltage dips need the fast step
SCREENING = (
    "This is a screening on a balanced phasor model with generic converters, not a certificate. "
    "It sees no unbalanced fault, phase jump, harmonic or instability of converter controls."
)


class Rig:
    """A plant and its network in a steady wind, ready to be run through scripted events."""

    def __init__(self, config: BenchConfig) -> None:
        self.config, self.plant = config, load_plant(config.plant)
        self.calendar, self.flow = calendar_of(config, 1), network_of(config, self.plant)
        self.rated_mw = float(self.plant.rated_mw.sum())
        self._fits = EquivalentCache(self.flow, self.plant.rated_mw)

    def steps_ms(self, from_s: float, to_s: float, step_s: float) -> range:
        """Return the start times of the steps from `from_s` to `to_s`.

        Both count seconds from the calendar's start, and the steps are aligned with that instant.
        """
        step_ms = max(round(step_s * SECOND_MS), 1)
        first_ms = self.calendar.start_ms + round(from_s * SECOND_MS) // step_ms * step_ms
        return range(first_ms, self.calendar.start_ms + round(to_s * SECOND_MS), step_ms)

    def event(self, quantity: str, value: Any, at_s: Any = 0.0, until_s: float = np.inf) -> Event:
        """Build an event that sets `quantity` to `value` from `at_s` until `until_s`.

        `value` and `at_s` are both scalars, or sequences of the same length. Times are in seconds
        from the calendar's start.
        """
        times_ms, end_ms = (
            self.calendar.start_ms + np.round(np.multiply(s, SECOND_MS)) for s in (at_s, until_s)
        )
        return Event(quantity, np.atleast_1d(times_ms), np.atleast_1d(value), end_ms)

    def play(
        self, events: Sequence[Event | Trip], steps_ms: range, **sections: object
    ) -> Recording:
        """Run a fresh plant through `events`, and return its recording.

        Each keyword in `sections` replaces the config's section of that name for this run.
        """
        config = replace(self.config, **sections)  # type: ignore[arg-type]
        timeline, speed_m_s = timeline_of(config, events), np.array([config.wind_ms])
        step_s = steps_ms.step / SECOND_MS
        site = site_of(config, self.plant, self._fits, timeline, step_s, config.wind_ms)
        intensity = typical_intensity(TurbulenceConfig(), speed_m_s)
        winds = mean_winds(speed_m_s, config.wind_from_deg, intensity)
        world = World(self.calendar, Recorder({}, {}), config.seed)
        guests = OwnAgents(config, world, self.plant, steps_ms, range(0))
        world.start(guests.hosts.values())
        return run_bench(world, site, timeline, steps_ms, winds, guests.controller)
