"""Who takes part. Each agent is a thin SimPy process over a pure model."""
