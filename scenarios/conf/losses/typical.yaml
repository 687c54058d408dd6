# a real plant's further 14%, by the defaults of NREL's System Advisor Model
name: typical
availability: 0.055
neighbour_wakes: 0.011
performance: 0.04
environmental: 0.024
electrical: 0.015
