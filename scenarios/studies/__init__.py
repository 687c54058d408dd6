"""Studies. Beside what it runs, each module has its `VARIABLES`, `sections` and `draw`."""
