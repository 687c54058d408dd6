# @package _global_
# study: reactive power at the POC, for Hedberg's plant on a reconstruction of ENDK
defaults:
  - /poc_reactive_schema
  - _self_
_target_: scenarios.studies.grid_side.poc_reactive.simulate
name: poc_reactive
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
