# @package _global_
# study: sharing a reserve among turbines under risk, after Diaz et al.
name: reserve_allocation
_schema_: scenarios.studies.system_side.config.ReserveConfig
_target_: scenarios.studies.system_side.reserve.simulate
losses: true  # stated here, so that it is taken as this key and not as the group of that name
