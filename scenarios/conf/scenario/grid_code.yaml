# @package _global_
# study: a grid code's tests, run against the plant
defaults:
  - /grid_code_schema
  - /wake: gauss
  - /controller: wppc
  - /sharing: incremental
  - _self_
_target_: scenarios.studies.grid_side.grid_code.simulate
name: grid_code
