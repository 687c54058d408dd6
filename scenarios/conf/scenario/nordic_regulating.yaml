# @package _global_
# study: when it pays to bid into the Nordic regulating market, after Hedberg
defaults:
  - /nordic_regulating_schema
  - /wake: gauss
  - /turbulence: kaimal
  - /forecast: analog
  - _self_
_target_: scenarios.studies.curtailment.nordic.simulate
name: nordic_regulating
data:
  hub: SE4
  market: nordpool
