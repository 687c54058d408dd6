"""Hydra's config folder. An option's first line is what `python -m cosim list` says of it."""

# The dataclass of each schema that a scenario names. Only the chosen one is imported.
SCHEMAS = {
    "run_schema": "scenarios.schema.RunConfig",
    "price_maker_schema": "scenarios.market.price_maker.config.PriceMakerConfig",
    "market_schema": "scenarios.schema.MarketConfig",
    "tracking_schema": "scenarios.schema.TrackingConfig",
    "agc_hour_schema": "scenarios.schema.AgcHourConfig",
    "firmness_schema": "scenarios.schema.FirmnessConfig",
    "poc_reactive_schema": "scenarios.schema.PocReactiveConfig",
    "reactive_cost_schema": "scenarios.schema.ReactiveCostConfig",
    "grid_code_schema": "scenarios.schema.GridCodeConfig",
    "grid_event_schema": "scenarios.schema.GridEventConfig",
    "forecast_skill_schema": "scenarios.schema.ForecastSkillConfig",
    "curtailment_order_schema": "scenarios.studies.curtailment.config.OrderConfig",
    "curtailment_cost_schema": "scenarios.studies.curtailment.config.CostConfig",
    "nordic_regulating_schema": "scenarios.studies.curtailment.config.NordicConfig",
    "reserve_allocation_schema": "scenarios.studies.system_side.config.ReserveConfig",
    "adequacy_schema": "scenarios.studies.system_side.config.AdequacyConfig",
    "expansion_schema": "scenarios.studies.system_side.config.ExpansionConfig",
    "surrogate_schema": "scenarios.studies.learning.config.SurrogateConfig",
    "rl_yaw_schema": "scenarios.studies.learning.config.LearningConfig",
}
