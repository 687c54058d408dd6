# @package _global_
# study: each forecast method, trained on a file's past and scored on the rest
name: forecast_skill
_schema_: scenarios.schema.ForecastSkillConfig
_target_: scenarios.studies.forecast_skill.simulate
