# no regulation
name: energy_only
