"""Readers of users' layout and turbine files. None of them imports FLORIS."""
