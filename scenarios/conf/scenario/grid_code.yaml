# @package _global_
# study: a grid code's tests, run against the plant
defaults:
  - /wake: gauss
  - /controller: wppc
  - /sharing: incremental
  - _self_
name: grid_code
_schema_: scenarios.schema.GridCodeConfig
_target_: scenarios.studies.grid_side.grid_code.simulate
