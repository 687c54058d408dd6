"""The classes that users derive their own from, and the agent that hosts each on the bus."""
