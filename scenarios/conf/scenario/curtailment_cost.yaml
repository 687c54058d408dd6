# @package _global_
# study: how much regulation a curtailed plant can hold, and at what cost, after Rose and Apt
defaults:
  - /wake: gauss
  - /turbulence: kaimal
  - _self_
name: curtailment_cost
_schema_: scenarios.studies.curtailment.config.CostConfig
_target_: scenarios.studies.curtailment.cost.simulate
plant:
  rows: 4
  columns: 5
turbine:
  minimum_share: 0.2
