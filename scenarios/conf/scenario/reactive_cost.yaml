# @package _global_
# study: what reactive service costs in energy, and what it must be paid
defaults:
  - /wake: gauss
  - /turbulence: kaimal
  - /losses: none
  - /forecast: analog
  - _self_
name: reactive_cost
_schema_: scenarios.schema.ReactiveCostConfig
_target_: scenarios.studies.grid_side.reactive_cost.simulate
