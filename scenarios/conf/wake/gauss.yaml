# FLORIS's Gaussian wake
name: gauss
