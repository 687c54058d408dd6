# @package _global_
# study: DDPG, deep SARSA and a PI controller follow an AGC signal by yaw alone
defaults:
  - /wake: gauss
  - /turbulence: kaimal
  - _self_
name: rl_yaw
_schema_: scenarios.studies.learning.config.LearningConfig
_target_: scenarios.studies.learning.rl_yaw.simulate
plant:
  rows: 3
  columns: 3
  rated_mw: 1.5
