"""Running a user's plant controller, in plain Python or compiled."""
