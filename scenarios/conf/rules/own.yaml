# your class, named by rules._target_: docs/own_agents.md
name: own
