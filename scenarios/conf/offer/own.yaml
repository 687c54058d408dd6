# your class, named by offer._target_: docs/own_agents.md
name: own
