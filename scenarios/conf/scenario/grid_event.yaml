# @package _global_
# study: the plant through a dip, a frequency record or other events, at a short step
defaults:
  - /wake: gauss
  - /controller: wppc
  - /sharing: incremental
  - _self_
name: grid_event
_schema_: scenarios.schema.GridEventConfig
_target_: scenarios.studies.grid_side.grid_event.simulate
wind_ms: 11
active:
  control_deadband_hz: 0.017
  response_above_hz: 0.2
  inertia_below_hz: 0.2
reactive:
  mode: voltage
