"""The wind, the turbines, their wakes and the plant controller."""
