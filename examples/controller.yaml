# python -m cosim +scenario=examples/controller.yaml days=7
controller: {_target_: controller.Proportional}
