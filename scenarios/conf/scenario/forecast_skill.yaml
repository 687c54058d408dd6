# @package _global_
# study: each forecast method, trained on a file's past and scored on the rest
defaults:
  - /forecast_skill_schema
  - _self_
_target_: scenarios.studies.forecast_skill.simulate
name: forecast_skill
