"""Studies of holding power back: who gives way, what it costs, and when it pays."""
