# @package _global_
# study: how much regulation a curtailed plant can hold, and at what cost, after Rose and Apt
defaults:
  - /curtailment_cost_schema
  - /wake: gauss
  - /turbulence: kaimal
  - _self_
_target_: scenarios.studies.curtailment.cost.simulate
name: curtailment_cost
plant:
  rows: 4
  columns: 5
turbine:
  minimum_share: 0.2
