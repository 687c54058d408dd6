"""The keys of `surrogate`, `rl_yaw` and the Gymnasium environment."""

from dataclasses import dataclass, field

from agents.assets.wind.plant import PlantConfig
from agents.assets.wind.turbine import TurbineConfig
from agents.assets.wind.turbulence import TurbulenceConfig
from agents.assets.wind.wake_table import WakeConfig
from agents.market.agc import AgcConfig
from agents.trading.forecast.config import TRAINING_WINDS
from cosim.config.keys import key
from scenarios.schema import ScenarioConfig


@dataclass
class WindPlantConfig(ScenarioConfig):
    plant: PlantConfig = field(default_factory=PlantConfig)
    wake: WakeConfig = field(default_factory=WakeConfig)
    turbulence: TurbulenceConfig = field(default_factory=TurbulenceConfig)


@dataclass
class SurrogateConfig(WindPlantConfig):
    training_winds: int = key(TRAINING_WINDS, "on which FLORIS trains it", 50, 5000)
    test_winds: int = key(2000, "on which it is scored", 10, 20_000)


@dataclass
class EpisodeConfig:
    length_min: int = key(30, "of an episode", 1, 1440)
    wind_ms: float = key(8.0, "the episodes' mean wind", 4, 20)
    wind_spread: float = key(0.1, "share by which one episode's may differ from that", 0, 0.5)
    wind_from_deg: float = key(270.0, "their mean direction", 0, 360)
    direction_spread_deg: float = key(10.0, "by which one episode's may differ", 0, 180)
    base_share: float = key(0.8, "base point, over the steady power in the episode's wind", 0, 2)
    regulation_share: float = key(0.1, "regulation each way, over that power", 0, 1)
    reward_share: float = key(
        0.1, "width of the reward's bell, over that in the mean wind", 1e-3, 1
    )


@dataclass
class YawConfig:
    lowest_deg: float = key(0.0, "offset that an action of -1 asks for", -45, 0)
    highest_deg: float = key(45.0, "and one of 1", 1, 45)
    rate_deg_per_s: float = key(1.0, "fastest that a turbine yaws (assumed)", 0.01, 10)


@dataclass
class TrainingConfig:
    ddpg_steps: int = key(50_000, "of 4 s, for which DDPG learns", 100, 10**8)
    sarsa_steps: int = key(500_000, "for which deep SARSA learns", 100, 10**9)
    pi_episodes: int = key(10, "on which the PI controller's gains are chosen", 1, 1000)
    test_episodes: int = key(50, "on which all are scored, whatever the seed", 1, 1000)
    discount: float = key(0.9, "of a reward, for each step by which it is later", 0, 0.9999)


@dataclass
class LearningConfig(WindPlantConfig):
    turbine: TurbineConfig = field(default_factory=TurbineConfig)
    agc: AgcConfig = field(default_factory=AgcConfig)
    episode: EpisodeConfig = field(default_factory=EpisodeConfig)
    yaw: YawConfig = field(default_factory=YawConfig)
    training: TrainingConfig = field(default_factory=TrainingConfig)
