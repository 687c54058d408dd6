"""A production record that is played back in place of turbines."""
