"""The result file and its summary."""
