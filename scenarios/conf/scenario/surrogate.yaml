# @package _global_
# study: a Gaussian process and the wake tables against FLORIS, on held-out winds
defaults:
  - /surrogate_schema
  - /wake: gauss
  - _self_
_target_: scenarios.studies.learning.surrogate.simulate
name: surrogate
