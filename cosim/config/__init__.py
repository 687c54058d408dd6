"""Declaring config keys, composing a config with Hydra, and checking it."""
