"""Hydra's config folder. An option's first line is what `python -m cosim list` says of it."""

from hydra.core.config_store import ConfigStore

from scenarios import schema
from scenarios.price_maker.config import PriceMakerConfig
from scenarios.studies.curtailment import config as curtailment
from scenarios.studies.learning import config as learning
from scenarios.studies.system_side import config as system_side

for name, node in {
    "run": schema.RunConfig,
    "price_maker": PriceMakerConfig,
    "market": schema.MarketConfig,
    "tracking": schema.TrackingConfig,
    "agc_hour": schema.AgcHourConfig,
    "firmness": schema.FirmnessConfig,
    "poc_reactive": schema.PocReactiveConfig,
    "reactive_cost": schema.ReactiveCostConfig,
    "grid_code": schema.GridCodeConfig,
    "grid_event": schema.GridEventConfig,
    "forecast_skill": schema.ForecastSkillConfig,
    "curtailment_order": curtailment.OrderConfig,
    "curtailment_cost": curtailment.CostConfig,
    "nordic_regulating": curtailment.NordicConfig,
    "reserve_allocation": system_side.ReserveConfig,
    "adequacy": system_side.AdequacyConfig,
    "expansion": system_side.ExpansionConfig,
    "surrogate": learning.SurrogateConfig,
    "rl_yaw": learning.LearningConfig,
}.items():
    ConfigStore.instance().store(name=f"{name}_schema", node=node, package="_global_")
