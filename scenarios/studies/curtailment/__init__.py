"""Studies of curtailment: which turbines to curtail, what it costs, and when it pays."""
