# @package _global_
# study: what a growing system must build, with and without wind, after Chowdhury
defaults:
  - /wake: gauss
  - _self_
name: expansion
_schema_: scenarios.studies.system_side.config.ExpansionConfig
_target_: scenarios.studies.system_side.expansion.simulate
