# @package _global_
# study: reactive power at the POC, for Hedberg's plant on a reconstruction of ENDK
name: poc_reactive
_schema_: scenarios.schema.PocReactiveConfig
_target_: scenarios.studies.grid_side.poc_reactive.simulate
plant:
  rows: 5
  columns: 6
  rated_mw: 6
battery:
  power_mw: 0
converter:
  at_standstill: true
grid:
  net: endk
