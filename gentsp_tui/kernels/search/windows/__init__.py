"""Solving a large problem a window at a time."""
