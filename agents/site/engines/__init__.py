"""Two ways to advance the same 4 s step functions: an actor each, or one compiled loop."""
