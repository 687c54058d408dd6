"""Where users' own classes take their places among the agents."""
