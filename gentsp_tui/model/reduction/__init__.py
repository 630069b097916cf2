"""From the user's problem to the one kind that solvers see."""
