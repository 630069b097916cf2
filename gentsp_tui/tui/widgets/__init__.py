"""Widgets that know nothing of the tab that they stand in."""
