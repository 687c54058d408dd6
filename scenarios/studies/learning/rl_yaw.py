"""The study of learning to follow an AGC signal by yaw (Sinner et al. 2023, appendix A.2)."""

from importlib.util import find_spec
from typing import TYPE_CHECKING

import numpy as np

from agents.assets.wind.plant import load_plant
from cosim.config.layers import setting
from cosim.data.synthetic import SOURCE as SYNTHETIC
from cosim.errors import InputError
from cosim.kernel.agent import OnDay
from cosim.kernel.clock import STEP_S
from cosim.kernel.recorder import Recorder, along
from cosim.kernel.streams import Streams
from cosim.results.summary import Sections, table
from scenarios.provenance import description
from scenarios.studies.learning.baselines import Player, common_yaw, pi, play, tuned_gains, wppc
from scenarios.studies.learning.config import LearningConfig
from scenarios.studies.learning.episodes import HELD_OUT
from scenarios.studies.learning.plant_env import PlantEnv

if TYPE_CHECKING:
    import xarray
    from matplotlib.figure import Figure

LEARNERS = ("ddpg", "deep_sarsa")
CASES = (*LEARNERS, "pi", "wppc", "none")
VARIABLES = {
    **along(
        "case",
        case=("1", "controller; wppc acts by pitch, and none leaves the turbines alone"),
        tracking_rmse=("MW", "root mean square of the 4 s error in the test episodes", "lower"),
        mean_reward=("1", "mean reward of a step in the test episodes, from 0 to 1", "higher"),
        yaw_travel=("degree h-1", "mean yaw travel of a turbine in the test episodes", "adverse"),
        episodes_won=(
            "fraction",
            "share of the test episodes in which the error was below that of pi",
        ),
    ),
    **along("episode", episode=("1", "number of a test episode")),
    **along("case", "episode", episode_rmse=("MW", "tracking_rmse of one episode")),
    **along("learner", learner=("1", "learning method that is trained")),
    **along(
        "progress",
        progress=("fraction", "share of the training that is done at the end of each stretch"),
    ),
    **along(
        "learner",
        "progress",
        training_reward=("1", "mean reward in each stretch of training, while exploring"),
    ),
    **along(
        "sample",
        sample=("s", "time in the first test episode"),
        trace_setpoint=("MW", "set point in the first test episode"),
    ),
    **along(
        "case",
        "sample",
        trace_power=("MW", "power of all turbines together in the first test episode"),
        trace_yaw=("degree", "turbines' mean yaw offset from the wind in the first test episode"),
    ),
}
_STRETCHES, _SARSA_OFFSETS, _SARSA_PLANTS = 20, 10, 16
_INSTALL = (
    "rl_yaw needs PyTorch and stable-baselines3, which are optional. In your clone of cosim, run: "
    'pip install ".[rl]"\nPyTorch\'s CPU build is enough, and far smaller: see docs/learning.md.'
)
_SYNTHETIC = "SYNTHETIC: wind, agc. Each episode has its own, and no test episode was trained on."


def environment(config: LearningConfig, task: str, words: list[str]) -> PlantEnv:
    """Return a `PlantEnv` with a spec from which Gymnasium can make another like it.

    `words` are the overrides that made `config`. If they set `seed`, it seeds the episodes.
    """
    from gymnasium.envs.registration import EnvSpec

    env, arguments = PlantEnv(config, task), {"task": task, "overrides": words}
    env.spec = EnvSpec(f"cosim/{task.title()}-v0", "cosim:environment", kwargs=arguments)
    if "seed" in dict(map(setting, words)):
        env.np_random = np.random.default_rng(config.seed)
    return env


def simulate(config: LearningConfig, on_day: OnDay) -> "xarray.Dataset":
    """Train both learners, tune the PI controller, and score all cases on the test episodes."""
    if not (find_spec("torch") and find_spec("stable_baselines3")):
        raise InputError(_INSTALL)
    plant, keys = load_plant(config.plant), config.training
    count, random = len(plant), Streams(config.seed).generator("training")
    env, power_env = PlantEnv(config, "yaw"), PlantEnv(config, "power")
    players, rewards = _train(config, env, int(random.integers(2**31)), on_day)
    gains = tuned_gains(
        env, config.yaw, random.integers(HELD_OUT, 2**62, keys.pi_episodes).tolist()
    )
    players["pi"] = lambda: pi(gains, count, config.yaw)
    players["wppc"] = lambda: wppc(power_env, plant)
    players["none"] = lambda: lambda _: common_yaw(0.0, count, config.yaw)
    episodes = range(keys.test_episodes)
    plays = [
        [play(power_env if case == "wppc" else env, players[case], n) for n in episodes]
        for case in CASES
    ]
    rmse_mw = np.array([[one.rmse_mw for one in row] for row in plays])
    turned_deg = [
        [abs(np.diff(one.yaw_deg, axis=0, prepend=0)).sum() for one in row] for row in plays
    ]
    coordinates = {"case": CASES, "episode": episodes, "learner": LEARNERS}
    coordinates["progress"] = (np.arange(1, _STRETCHES + 1) / _STRETCHES).tolist()
    coordinates["sample"] = range(0, 60 * config.episode.length_min, round(STEP_S))
    result = Recorder(VARIABLES, coordinates)
    result.fill(
        tracking_rmse=np.sqrt(np.mean(rmse_mw**2, axis=1)),
        mean_reward=[np.mean([one.reward for one in row]) for row in plays],
        yaw_travel=np.mean(turned_deg, axis=1) / count * 60 / config.episode.length_min,
        episodes_won=np.mean(rmse_mw < rmse_mw[CASES.index("pi")], axis=1),
        episode_rmse=rmse_mw,
        training_reward=[[part.mean() for part in np.array_split(x, _STRETCHES)] for x in rewards],
        trace_setpoint=plays[0][0].setpoint_mw,
        trace_power=[row[0].power_mw for row in plays],
        trace_yaw=[row[0].yaw_deg.mean(axis=1) for row in plays],
    )
    notes = [
        "The PI gains, {:g} and {:g}, are fitted on training episodes.".format(*gains),
        "One seed is one training. Compare several, with -m seed=0,1,2.",
    ]
    subject = f"{count} turbines, {plant.rated_mw.sum():g} MW, {len(episodes)} tests"
    sources = {"wind": SYNTHETIC, "agc": SYNTHETIC}
    return result.dataset(description(config, subject, plant, sources, notes, _SYNTHETIC))


def _train(
    config: LearningConfig, env: PlantEnv, seed: int, on_day: OnDay
) -> tuple[dict[str, Player], list[np.ndarray]]:
    from scenarios.studies.learning.learners import ddpg, deep_sarsa

    keys, count = config.training, len(env.fleet.turbines)
    # SARSA needs few actions, so it turns all turbines alike, as the PI controller does.
    offsets = np.array(
        [common_yaw(x, count, config.yaw) for x in np.linspace(0, 1, _SARSA_OFFSETS)]
    )
    plants = [PlantEnv(config, "yaw") for _ in range(_SARSA_PLANTS)]
    ddpg_policy, ddpg_rewards = ddpg(env, keys, seed, lambda share: on_day(int(80 * share), 100))
    sarsa_policy, sarsa_rewards = deep_sarsa(
        plants, offsets, keys, seed, lambda share: on_day(int(80 + 20 * share), 100)
    )
    return {"ddpg": lambda: ddpg_policy, "deep_sarsa": lambda: sarsa_policy}, [
        ddpg_rewards,
        sarsa_rewards,
    ]


def sections(result: "xarray.Dataset") -> Sections:
    """Return the summary's table of each controller's scores in the test episodes."""
    columns = {
        "tracking_rmse": ("rms error (MW)", ".3f"),
        "mean_reward": ("reward", ".3f"),
        "episodes_won": ("beat pi in", ".0%"),
        "yaw_travel": ("yaw (degrees an hour)", ",.0f"),
    }
    return {"On episodes that training never saw": table(result, "case", columns)}


def draw(result: "xarray.Dataset", figure: "Figure") -> None:
    """Plot power and yaw in the first test episode, the learning curves, and the errors."""
    figure.set_figheight(10)
    axes, minutes = figure.subplot_mosaic("pp;yy;tb"), result["sample"] / 60
    for i, case in enumerate(result.case.values):
        style = {"label": case, "lw": 1, "color": "0.7" if case == "none" else f"C{i}"}
        axes["p"].plot(minutes, result.trace_power[i], **style)
        if result.yaw_travel[i]:
            axes["y"].plot(minutes, result.trace_yaw[i], **style)
        bar = axes["b"].barh(case, float(result.tracking_rmse[i]), color=style["color"])
        axes["b"].bar_label(bar, fmt=" %.3f")
    axes["p"].plot(minutes, result.trace_setpoint, "k--", label="set point")
    for name, rewards in zip(result.learner.values, result.training_reward, strict=True):
        axes["t"].plot(100 * result.progress, rewards, "o-", ms=3, label=name)
    axes["p"].set(title="Plant power in the first test episode", ylabel="MW", xlabel="minutes")
    axes["y"].set(title="Mean yaw offset", ylabel="degrees", xlabel="minutes")
    axes["t"].set(
        title="While training and exploring", ylabel="mean reward", xlabel="% of training"
    )
    axes["b"].set(title="Error in all test episodes", xlabel="MW rms", xmargin=0.2)
    axes["b"].invert_yaxis()
    for name in "pyt":
        axes[name].margins(y=0.2)
        axes[name].legend(ncols=6, fontsize=9, loc="upper right")
