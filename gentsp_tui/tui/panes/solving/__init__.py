"""The tabs that run a solver, and their parts."""
