"""What the plant does for the grid at its point of connection (POC), and what befalls it there."""
