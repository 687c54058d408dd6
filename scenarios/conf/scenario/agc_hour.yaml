# @package _global_
# study: five ways to control the plant follow an hour of AGC
defaults:
  - /wake: gauss
  - /turbulence: kaimal
  - /losses: none
  - /forecast: analog
  - /sharing: incremental
  - _self_
name: agc_hour
_schema_: scenarios.schema.AgcHourConfig
_target_: scenarios.studies.tracking.agc_hour
start: "2019-09-28"
