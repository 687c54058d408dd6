"""The participants in a simulation. Each agent is a thin SimPy process over a pure model."""
