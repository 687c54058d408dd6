# @package _global_
# a 50 MW wind plant and its battery sell energy and regulation in ERCOT's 2019
defaults:
  - /wake: gauss
  - /turbulence: kaimal
  - /losses: none
  - /forecast: analog
  - /controller: wppc
  - /sharing: incremental
  - /offer: optimal
  - /rules: ercot
  - _self_
name: ercot_2019
_schema_: scenarios.schema.RunConfig
_target_: scenarios.market.run.simulate
start: "2019-01-01"
