# @package _global_
# study: which rows should give way, by Hedberg's Katic chain and on the dynamic plant
defaults:
  - /wake: gauss
  - _self_
name: curtailment_order
_schema_: scenarios.studies.curtailment.config.OrderConfig
_target_: scenarios.studies.curtailment.order.simulate
plant:
  rows: 4
  columns: 4
  spacing_d: 10
turbine:
  minimum_share: 0.066  # the thesis's 330 kW, on a rotor of the same size
