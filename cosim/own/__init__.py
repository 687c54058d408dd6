"""Users' own classes: what they derive from, and how they are found and configured."""
