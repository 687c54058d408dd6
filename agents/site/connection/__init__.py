"""The plant's point of connection (POC): its converters, its power flow and grid events."""
