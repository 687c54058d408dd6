"""How seven operators score regulation and pay for it (Sinner et al. 2023, Tables 1 to 3)."""
