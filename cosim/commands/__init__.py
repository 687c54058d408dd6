"""The commands that run no simulation: `list`, `inspect`, `fetch`, `--cfg` and `--info`."""
