"""Studies of the plant at its point of connection, and what they share."""
