# @package _global_
# study: reactive power at the POC, for the main job's plant and net
defaults:
  - /poc_reactive_schema
  - _self_
_target_: scenarios.studies.grid_side.poc_reactive.simulate
name: poc_capability
