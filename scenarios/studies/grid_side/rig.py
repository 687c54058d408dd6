"""The test rig that plays scripted grid events to the configured plant."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from agents.assets.wind.turbulence import TurbulenceConfig, typical_intensity
from agents.assets.wind.wakes import mean_winds
from agents.site.connection.events import Event, Trip
from agents.site.engines.bench import Recording, run_bench
from cosim.kernel.agent import World
from cosim.kernel.clock import SECOND_MS
from cosim.kernel.recorder import Recorder
from scenarios.market.guests import OwnAgents
from scenarios.market.project import bench_site
from scenarios.period import calendar_of
from scenarios.schema import BenchConfig
from scenarios.site import equivalents_of, full_mw, site_of, timeline_of

SLOW_STEP_S, FAST_STEP_S = 0.1, 0.01  # voltage dips need the fast step
SCREENING = (
    "This is a screening on a balanced phasor model with generic converters, not a certificate. "
    "It sees no unbalanced fault, phase jump, harmonic or instability of converter controls."
)
_ALONE = "The battery stands alone, so it is tested at full discharge, and never runs empty."
_RECORD = "A record says nothing of its plant's controls, so a generic inverter is tested for it."


class Rig:
    """A plant and its network in a steady wind, ready to be run through scripted events."""

    def __init__(self, config: BenchConfig) -> None:
        self.config, (self.plant, self.assets) = config, bench_site(config)
        self._fits = equivalents_of(config, self.plant, self.assets)
        self.calendar, self.flow = calendar_of(config, 1), self._fits.flow
        self.full_mw = full_mw(config, self.plant, self.assets)
        self.rated_mw = float(self.full_mw.sum())
        self.notes = [*self.flow.notes, *[_ALONE] * bool(self.full_mw[-1])]
        self.notes += [_RECORD] * any(asset.is_at_poc for asset in self.assets)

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
        if self.full_mw[-1]:
            endless = replace(
                config.battery, duration_h=1e6, initial_charge=0.5, grid_charging=True
            )
            config = replace(config, battery=endless)
        timeline, speed_m_s = timeline_of(config, events), np.array([config.wind_ms])
        step_s = steps_ms.step / SECOND_MS
        site = site_of(
            config, self.plant, self.assets, self._fits, timeline, step_s, config.wind_ms
        )
        intensity = typical_intensity(TurbulenceConfig(), speed_m_s)
        winds = mean_winds(speed_m_s, config.wind_from_deg, intensity)
        world = World(self.calendar, Recorder({}, {}), config.seed)
        guests = OwnAgents(config, world, self.plant, steps_ms, range(0))
        world.start(guests.hosts.values())
        return run_bench(world, site, timeline, steps_ms, winds, guests.controller)
