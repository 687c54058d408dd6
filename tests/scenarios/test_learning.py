"""The surrogate, the Gymnasium environment, and the study that trains on it."""

import pickle
import sys
import warnings

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

import cosim
from scenarios.studies.learning.config import TrainingConfig

STEADY = {"turbulence": "none", "episode.wind_spread": 0, "episode.direction_spread_deg": 0}


def test_the_surrogate_finds_most_of_the_wake_loss_and_knows_its_doubt(run, assert_follows_cf):
    result = run("scenario=surrogate", "training_winds=300", "test_winds=250", "plant.rated_mw=1.5")
    error = result.rms_error.to_series()
    assert error.wake_tables < 0.001 < error.surrogate < 0.4 * error.no_wakes
    assert 0.75 < result.coverage < 0.98
    assert_follows_cf(result)


def test_the_forecast_can_use_it(run):
    tables, learnt = run(), run("forecast.curve=surrogate", "forecast.training_winds=300")
    unwaked = run("wake=none").forecast_mean
    gap_mw = abs(learnt.forecast_mean - tables.forecast_mean).mean()
    assert 0 < gap_mw < 0.3 * abs(unwaked - tables.forecast_mean).mean()


@pytest.mark.parametrize("task", ["yaw", "power"])
def test_the_environment_passes_gymnasiums_check_with_no_warning(task):
    env = cosim.environment(task)
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        check_env(env)
    assert gymnasium.make(env.spec).observation_space == env.observation_space


def episode(env, actions, **start):
    seen, _ = env.reset(**start)
    return [(seen.tolist(),), *((x.tolist(), *rest) for x, *rest in map(env.step, actions))]


def test_a_seed_repeats_exactly_whatever_came_before():
    env, actions = cosim.environment(), np.random.default_rng(0).uniform(-1, 1, (450, 9))
    first, other = episode(env, actions, seed=1), episode(env, actions, seed=2)
    assert episode(env, actions, seed=1) == episode(cosim.environment(), actions, seed=1) == first
    assert other != first
    assert [step[3] for step in first[1:]] == [False] * 449 + [True]
    with pytest.raises(gymnasium.error.ResetNeeded):
        env.step(actions[0])


def test_a_pickled_environment_goes_on_as_the_first_does_and_the_key_seeds_it():
    env, again = (cosim.environment("yaw", {"seed": 3}) for _ in range(2))
    assert env.reset()[1] == again.reset()[1]
    env.step(np.ones(9))
    twin = pickle.loads(pickle.dumps(env))
    assert [twin.step(np.ones(9))[1:] for _ in range(99)] == [
        env.step(np.ones(9))[1:] for _ in range(99)
    ]


def test_held_yaw_settles_at_the_power_that_floris_gives():
    from floris import FlorisModel

    from agents.assets.wind.wake_table import floris_wake

    yaw_deg = np.array([30.0, 15, 0, 45, 0, 0, 10, 20, 40])
    env = cosim.environment("yaw", STEADY | {"turbulence.intensity": 0.08, "plant.rated_mw": None})
    steps = episode(env, [yaw_deg / 22.5 - 1] * 200, seed=0)
    config = FlorisModel.get_defaults()
    model = FlorisModel(config | {"wake": floris_wake(config["wake"], "gauss", None)})
    y_m, x_m = np.multiply(np.divmod(np.arange(9), 3), 5 * 125.88)
    model.set(wind_speeds=[8.0], wind_directions=[270.0], turbulence_intensities=[0.08])
    model.set(layout_x=x_m, layout_y=y_m, yaw_angles=yaw_deg[None])
    model.run()
    assert steps[-1][-1]["power_mw"] == pytest.approx(model.get_farm_power()[0] / 1e6, rel=0.005)
    assert steps[3][0][9] == pytest.approx(12 / 22.5 - 1)  # a degree a second


def test_power_follows_its_references_and_the_reward_is_a_bell_about_the_set_point():
    env = cosim.environment("power", STEADY | {"agc.std": 0, "episode.reward_share": 0.2})
    *_, (seen, reward, _, _, info) = episode(env, np.full((50, 9), -0.8), seed=0)
    assert info["power_mw"] == pytest.approx(0.1 * 13.5)
    widths = (info["power_mw"] - info["setpoint_mw"]) / (0.2 * info["setpoint_mw"] / 0.8)
    assert (seen[-2], reward) == pytest.approx((widths, np.exp(-(widths**2) / 2)))


@pytest.mark.parametrize("action", [np.zeros(8), 0.0, np.full(9, np.nan)])
def test_what_is_no_action_is_refused(action):
    (env := cosim.environment()).reset()
    with pytest.raises(cosim.InputError, match="Give 9 numbers"):
        env.step(action)


def test_without_torch_the_study_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "torch", None)
    with pytest.raises(cosim.InputError, match=r'pip install "\.\[rl\]"'):
        cosim.run("rl_yaw")


class Delayed(gymnasium.Env):
    """Action 1 costs a little now, and pays in the next step."""

    observation_space = gymnasium.spaces.Box(0, 1, (1,))

    def reset(self, seed=None):
        self.state = np.zeros(1, "f4")
        return self.state, {}

    def step(self, action):
        reward, self.state = self.state.item() - 0.3 * action.item(), action.astype("f4")
        return self.state, reward, False, False, {}


@pytest.mark.parametrize(("discount", "best"), [(0.6, 1), (0.1, 0)])
def test_sarsa_looks_as_far_ahead_as_its_discount_says(discount, best):
    pytest.importorskip("stable_baselines3")
    from scenarios.studies.learning.learners import deep_sarsa

    config = TrainingConfig(sarsa_steps=5000, discount=discount)
    envs = [Delayed() for _ in range(16)]
    policy, _ = deep_sarsa(envs, np.array([[0.0], [1.0]]), config, 0, lambda _: None)
    assert [policy(np.array([state], "f4")).item() for state in (0, 1)] == [best, best]


def test_the_study_repeats_and_is_scored_on_episodes_that_it_never_met(
    monkeypatch, assert_follows_cf, tmp_path
):
    pytest.importorskip("stable_baselines3")
    from scenarios.studies.learning import plant_env

    met, make = [], plant_env.episode
    monkeypatch.setattr(plant_env, "episode", lambda *given: met.append(given[-1]) or make(*given))
    short = {"ddpg_steps": 100, "sarsa_steps": 1600, "pi_episodes": 1, "test_episodes": 2}
    keys = {"training": short, "episode.length_min": 10}
    result = cosim.run("rl_yaw", keys | {"out": tmp_path / "run"})
    assert met[-10:] == [0, 1] * 5
    assert min(met[:-10]) >= 1000
    error_mw = result.tracking_rmse.to_series()
    assert error_mw.wppc < error_mw.pi < error_mw.none / 2
    assert cosim.run("rl_yaw", keys).identical(result)
    assert "SYNTHETIC" in cosim.report(tmp_path / "run").read_text("utf-8")
    assert_follows_cf(result)
