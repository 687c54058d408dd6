# a quantile regression forest: the best on measured data, and slower
name: forest
