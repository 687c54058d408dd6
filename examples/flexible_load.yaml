# python -m cosim +scenario=examples/flexible_load.yaml days=7
grid: {export_limit_mw: 35, import_limit_mw: 5}
assets:
  boiler: {_target_: flexible_load.Boiler, rated_mw: 6, cost_per_kw: 150}
