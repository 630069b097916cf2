"""What the map shows of a run: its solutions, and its solver's work."""
