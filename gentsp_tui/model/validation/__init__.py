"""Checks of a problem's numbers and size."""
