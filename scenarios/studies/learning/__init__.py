"""A surrogate of the plant, and reinforcement learning (Sinner et al. 2023, appendix A)."""
