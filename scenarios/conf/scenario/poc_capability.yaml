# @package _global_
# study: the same, starting from the main job's plant and net
defaults:
  - /poc_reactive_schema
  - _self_
_target_: scenarios.studies.grid_side.poc_reactive.simulate
name: poc_capability
