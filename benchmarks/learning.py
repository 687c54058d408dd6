"""Time the Gymnasium environment, the surrogate and the wake tables on one core.

    python benchmarks/learning.py

The script exits with 1 if the environment runs fewer than `STEPS_PER_S` steps a second.
"""

import sys
from collections.abc import Callable
from functools import partial
from time import perf_counter

import numpy as np
from threadpoolctl import threadpool_limits
from timing import verdict

import cosim
from agents.assets.wind.plant import load_plant
from cosim.config.compose import configure
from scenarios.studies.learning.surrogate import held_out, models

STEPS, STEPS_PER_S = 45_000, 10_000


def best_s(work: Callable[[], object]) -> float:
    """Return the shortest time of four calls of `work`, since the first may compile."""

    def timed_s() -> float:
        begun = perf_counter()
        work()
        return perf_counter() - begun

    return min(timed_s() for _ in range(4))


def steps_per_s(task: str) -> float:
    """Measure the environment's steps per second with random actions, resets included."""
    env = cosim.environment(task)
    actions = np.random.default_rng(0).uniform(-1, 1, (STEPS, len(env.action_space.sample())))

    def play() -> None:
        env.reset(seed=0)
        for action in actions:
            if env.step(action)[3]:
                env.reset()

    return STEPS / best_s(play)


def main() -> int:
    """Print the speed of each power model and each task, and return the exit status."""
    config = configure(["scenario=surrogate"])
    (floris, _, each), winds = models(config, load_plant(config.plant)), held_out(config)
    for name, model in ({"floris": floris.power_mw} | each).items():
        print(f"{name:<16}{1e6 * best_s(partial(model, *winds)) / len(winds[0]):>10.2f} us a wind")
    rates = {task: steps_per_s(task) for task in ("yaw", "power")}
    for task, rate in rates.items():
        print(f"{task:<16}{rate:>10,.0f} steps a second")
    return verdict({f"{STEPS_PER_S:,} steps a second": min(rates.values()) >= STEPS_PER_S})


if __name__ == "__main__":
    with threadpool_limits(1):
        sys.exit(main())
