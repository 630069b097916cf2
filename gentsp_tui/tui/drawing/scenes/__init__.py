"""What the map shows of solutions, and of each solver's work."""
