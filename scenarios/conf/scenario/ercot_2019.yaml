# @package _global_
# a 50 MW wind plant and its battery sell energy and regulation in ERCOT's 2019
_target_: scenarios.market_run.simulate
name: ercot_2019
start: "2019-01-01"
timezone: America/Chicago
