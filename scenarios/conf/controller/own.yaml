# your class, named by controller._target_: docs/own_agents.md
name: own
