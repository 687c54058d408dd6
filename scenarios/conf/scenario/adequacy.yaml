# @package _global_
# study: loss of load and the wind's capacity credit, after Chowdhury
defaults:
  - /wake: gauss
  - _self_
name: adequacy
_schema_: scenarios.studies.system_side.config.AdequacyConfig
_target_: scenarios.studies.system_side.adequacy.simulate
