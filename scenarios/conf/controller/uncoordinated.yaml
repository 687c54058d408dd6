# an equal share of the set point for each turbine
name: uncoordinated
