# @package _global_
# study: sharing a reserve among turbines under risk, after Diaz et al.
name: reserve_allocation
_schema_: scenarios.studies.system_side.config.ReserveConfig
_target_: scenarios.studies.system_side.reserve.simulate
