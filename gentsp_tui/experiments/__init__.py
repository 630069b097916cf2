"""Grids of runs, their statistics, and the tables of the report."""
