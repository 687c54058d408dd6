# @package _global_
# the plant moves the prices: both markets clear on a transmission net
defaults:
  - /wake: gauss
  - /turbulence: kaimal
  - /losses: none
  - /forecast: analog
  - /controller: wppc
  - /sharing: incremental
  - /offer: optimal
  - /rules: ercot
  - _self_
name: price_maker
_schema_: scenarios.market.price_maker.config.PriceMakerConfig
_target_: scenarios.market.price_maker.run.simulate
