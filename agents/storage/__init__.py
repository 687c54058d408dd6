"""The battery and its schedule."""
