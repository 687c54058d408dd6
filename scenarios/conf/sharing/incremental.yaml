# each turbine moves from its present power by the same MW
name: incremental
