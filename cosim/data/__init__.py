"""Users' files as validated UTC series, and the synthetic stand-in."""
