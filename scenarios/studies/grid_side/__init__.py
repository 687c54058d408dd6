"""Studies of the plant at its point of connection (POC), and the code that they share."""
