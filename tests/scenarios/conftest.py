import numpy as np
import pytest

from agents.assets.wind.plant import load_plant
from cosim.config.compose import configure
from cosim.data.inputs import load_inputs
from cosim.kernel.streams import Streams
from scenarios.market.assembly import assemble
from scenarios.period import calendar_of


@pytest.fixture(scope="session")
def first_steps():
    """The record of the main job's first steps, with `operator` in place of the markets."""

    def first_steps(count, operator, *words):
        config = configure(["scenario=ercot_2019", *words])
        calendar, plant = calendar_of(config, 1), load_plant(config.plant)
        inputs = load_inputs(config.data, calendar, Streams(0))
        steps_ms = calendar.days[0].steps()[:count]
        world, agents, *_ = assemble(config, calendar, steps_ms, inputs, plant)
        world.start([*agents, operator(world)])
        while np.isnan(world.recorder["trace_poc_power"][-1]):
            world.bus.env.step()
        return world.recorder

    return first_steps
