# python -m cosim +scenario=examples/solar.yaml days=7
active: {limit_mw: 50}
agents:
  solar: {_target_: solar.Solar, peak_mw: 20}
