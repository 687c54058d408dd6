"""Users' files as validated UTC series, and the synthetic stand-in.

`reader` takes an input through `sources`, `formats`, `layouts`, `times` and `validation`.
"""
