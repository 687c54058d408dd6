"""The site as a whole: its controller, grid connection and meter, and the two engines."""
