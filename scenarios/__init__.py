"""What to run: Hydra configs, their schema, and the assembly of agents that they name."""
