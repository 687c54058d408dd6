"""Which cells of a table hold a run's prices, signal or wind. Each layout gives `readings`."""
