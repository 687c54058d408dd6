# @package _global_
# the same plant in ERCOT's 2021, the year of winter storm Uri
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
name: ercot_2021
_schema_: scenarios.schema.RunConfig
_target_: scenarios.market.run.simulate
start: "2021-01-01"
