"""Read users' input files into validated UTC series, or generate synthetic stand-ins.

`reader` takes an input through `sources`, `formats`, `layouts`, `times` and `validation`.
"""
