"""The plant controller: its active and reactive power functions, and the turbines' references."""
