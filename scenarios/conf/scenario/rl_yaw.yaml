# @package _global_
# study: DDPG, deep SARSA and a PI controller follow an AGC signal by yaw alone
defaults:
  - /rl_yaw_schema
  - /wake: gauss
  - /turbulence: kaimal
  - _self_
_target_: scenarios.studies.learning.rl_yaw.simulate
name: rl_yaw
plant:
  rows: 3
  columns: 3
  rated_mw: 1.5
