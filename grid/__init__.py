"""The plant's AC network and its point of connection (POC)."""
