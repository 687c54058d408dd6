"""Sinner et al. (2023), appendix A: a surrogate of the plant, and control that is learnt."""
