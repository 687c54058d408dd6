# @package _global_
# study: what reactive service costs in energy, and what it must be paid
defaults:
  - /reactive_cost_schema
  - /wake: gauss
  - /turbulence: kaimal
  - /forecast: analog
  - _self_
_target_: scenarios.studies.grid_side.reactive_cost.simulate
name: reactive_cost
