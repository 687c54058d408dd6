# @package _global_
# study: revenue against shortfall as more of the battery is sold a day ahead
defaults:
  - /wake: gauss
  - /turbulence: kaimal
  - /losses: none
  - /forecast: analog
  - _self_
name: firmness
_schema_: scenarios.schema.FirmnessConfig
_target_: scenarios.studies.firmness.simulate
# The paper's 65 MW for 4 hours on 135 MW of wind, scaled to 50 MW.
battery:
  power_mw: 24
  energy_mwh: 96
