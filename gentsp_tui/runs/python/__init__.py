"""What Python programs call: `solve`, and `start` for a search that they step themselves."""
