"""Solar generation: its files, the model of panels and inverters, and passing clouds."""
