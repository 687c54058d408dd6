# @package _global_
# study: a Gaussian process and the wake tables against FLORIS, on held-out winds
defaults:
  - /wake: gauss
  - _self_
name: surrogate
_schema_: scenarios.studies.learning.config.SurrogateConfig
_target_: scenarios.studies.learning.surrogate.simulate
