"""Convert a table's dates and hours to UTC. Start reading at `resolver`."""
