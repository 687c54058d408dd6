"""The simulation kernel: the clock, the bus, agents, faulty links, random streams, the recorder."""
