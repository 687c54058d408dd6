"""The scenarios: their Hydra configs, their schema, and the code that assembles and runs them."""
