# @package _global_
# study: five ways to control the plant follow an hour of AGC
defaults:
  - /agc_hour_schema
  - /wake: gauss
  - /turbulence: kaimal
  - /forecast: analog
  - /sharing: incremental
  - _self_
_target_: scenarios.studies.tracking.agc_hour
name: agc_hour
start: "2019-09-28"
