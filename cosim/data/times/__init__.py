"""From a table's dates and hours to UTC. `resolver` is the way in."""
