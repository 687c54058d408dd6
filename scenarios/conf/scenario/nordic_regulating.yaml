# @package _global_
# study: when it pays to bid into the Nordic regulating market, after Hedberg
defaults:
  - /wake: gauss
  - /turbulence: kaimal
  - /forecast: analog
  - _self_
name: nordic_regulating
_schema_: scenarios.studies.curtailment.config.NordicConfig
_target_: scenarios.studies.curtailment.nordic.simulate
data:
  hub: SE4
  market: nordpool
