"""What the map and the charts show of a run: its solutions, and its solver's work."""
