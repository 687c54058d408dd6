# Setting either folder sets `out`.
hydra:
  run:
    dir: ${out}
  sweep:
    dir: ${out}
