"""Download real prices from ERCOT and wind from Open-Meteo, for the `fetch` command."""
