"""The keys of `surrogate`, `rl_yaw` and the Gymnasium environment."""

from dataclasses import dataclass, field

from agents.assets.wind.fleet import TurbineConfig
from agents.assets.wind.plant import PlantConfig
from agents.assets.wind.turbulence import TurbulenceConfig
from agents.assets.wind.wake_table import WakeConfig
from agents.market.agc import AgcConfig
from agents.trading.forecast.config import TRAINING_WINDS
from cosim.config.keys import key
from scenarios.schema import ScenarioConfig


@dataclass
class WindPlantConfig(ScenarioConfig):
    """The keys of a wind plant alone, with no battery, network or market."""

    plant: PlantConfig = field(default_factory=PlantConfig)
    wake: WakeConfig = field(default_factory=WakeConfig)
    turbulence: TurbulenceConfig = field(default_factory=TurbulenceConfig)


@dataclass
class SurrogateConfig(WindPlantConfig):
    """The keys of `surrogate`."""

    training_winds: int = key(
        TRAINING_WINDS, "number of winds on which FLORIS trains the surrogate", 50, 5000
    )
    test_winds: int = key(
        2000, "number of held-out winds on which the surrogate is scored", 10, 20_000
    )


@dataclass
class EpisodeConfig:
    """The `episode.*` keys: the length, wind, set point and reward of an episode."""

    length_min: int = key(30, "length of an episode", 1, 1440)
    wind_ms: float = key(8.0, "mean wind speed over all episodes", 4, 20)
    wind_spread: float = key(
        0.1, "largest share by which an episode's wind speed differs from the mean", 0, 0.5
    )
    wind_from_deg: float = key(270.0, "mean direction that the episodes' wind comes from", 0, 360)
    direction_spread_deg: float = key(
        10.0, "largest angle by which an episode's wind direction differs from the mean", 0, 180
    )
    base_share: float = key(
        0.8, "base point, as a share of the steady power in the episode's wind", 0, 2
    )
    regulation_share: float = key(
        0.1, "regulation each way, as a share of the steady power in the episode's wind", 0, 1
    )
    reward_share: float = key(
        0.1,
        "width of the Gaussian reward, as a share of the steady power in the mean wind",
        1e-3,
        1,
    )


@dataclass
class YawConfig:
    """The `yaw.*` keys: the range of offsets that actions span, and the yaw rate."""

    lowest_deg: float = key(0.0, "yaw offset that an action of -1 asks for", -45, 0)
    highest_deg: float = key(45.0, "yaw offset that an action of 1 asks for", 1, 45)
    rate_deg_per_s: float = key(1.0, "highest yaw rate of a turbine (assumed)", 0.01, 10)


@dataclass
class TrainingConfig:
    """The `training.*` keys: how long each controller is trained, and how it is tested."""

    ddpg_steps: int = key(50_000, "number of 4 s steps for which DDPG learns", 100, 10**8)
    sarsa_steps: int = key(500_000, "number of 4 s steps for which deep SARSA learns", 100, 10**9)
    pi_episodes: int = key(
        10, "number of episodes on which the PI controller's gains are chosen", 1, 1000
    )
    test_episodes: int = key(
        50, "number of test episodes, which are the same for every controller and seed", 1, 1000
    )
    discount: float = key(0.9, "discount factor of future rewards, per step", 0, 0.9999)


@dataclass
class LearningConfig(WindPlantConfig):
    """The keys of `rl_yaw` and of the Gymnasium environment."""

    turbine: TurbineConfig = field(default_factory=TurbineConfig)
    agc: AgcConfig = field(default_factory=AgcConfig)
    episode: EpisodeConfig = field(default_factory=EpisodeConfig)
    yaw: YawConfig = field(default_factory=YawConfig)
    training: TrainingConfig = field(default_factory=TrainingConfig)
