# @package _global_
# study: which rows should give way, by Hedberg's Katic chain and on the dynamic plant
defaults:
  - /curtailment_order_schema
  - /wake: gauss
  - _self_
_target_: scenarios.studies.curtailment.order.simulate
name: curtailment_order
plant:
  rows: 4
  columns: 4
  spacing_d: 10
turbine:
  minimum_share: 0.066  # the thesis's 330 kW, on a rotor of the same size
