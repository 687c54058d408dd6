# @package _global_
# a battery of 10 MW and 20 MWh, alone on the grid, trades in ERCOT's 2023
defaults:
  - /wake: gauss
  - /turbulence: kaimal
  - /losses: typical
  - /forecast: analog
  - /controller: wppc
  - /sharing: incremental
  - /offer: optimal
  - /rules: ercot
  - _self_
name: ercot_battery
_schema_: scenarios.schema.RunConfig
_target_: scenarios.market.run.simulate
start: "2023-01-01"
data:
  hub: HB_WEST
plant:
  rows: 0
battery:
  power_mw: 10
  energy_mwh: 20
  grid_charging: true
  availability: 0.97  # this and the next are assumed
  auxiliary_share: 0.005
