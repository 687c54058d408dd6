# @package _global_
# study: five ways to control the plant hold each hour's day-ahead forecast
defaults:
  - /wake: gauss
  - /turbulence: kaimal
  - /losses: none
  - /forecast: analog
  - /sharing: incremental
  - _self_
name: smooth_power
_schema_: scenarios.schema.TrackingConfig
_target_: scenarios.studies.tracking.smooth_power
start: "2019-09-28"
first_hour: 1
hours: 23
