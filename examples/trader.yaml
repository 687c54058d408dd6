# python -m cosim +scenario=examples/trader.yaml days=7
defaults:
  - ercot_2019
rules: pjm
offer:
  _target_: trader.Cautious
  level: 0.4
