"""The commands that have arguments of their own: `inspect` and `fetch`."""
