"""The wind, the turbines, their wakes and their outages."""
