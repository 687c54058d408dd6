"""Hydra's config folder.

A scenario's file names the dataclass of its keys (`_schema_`) and its function (`_target_`). The
first comment in an option's file is what `python -m cosim list` says of that option.
"""
