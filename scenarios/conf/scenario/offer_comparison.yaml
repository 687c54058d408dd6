# @package _global_
# study: a year of each kind of offer, with and without a subsidy
defaults:
  - /wake: gauss
  - /turbulence: kaimal
  - /losses: none
  - /forecast: analog
  - /controller: wppc
  - /sharing: incremental
  - /rules: ercot
  - _self_
name: offer_comparison
_schema_: scenarios.schema.MarketConfig
_target_: scenarios.studies.offer_comparison.simulate
battery:
  power_mw: 0
offer:
  subsidy_per_mwh: 20
