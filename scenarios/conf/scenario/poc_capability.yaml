# @package _global_
# study: reactive power at the POC, for the main job's plant and net
name: poc_capability
_schema_: scenarios.schema.PocReactiveConfig
_target_: scenarios.studies.grid_side.poc_reactive.simulate
