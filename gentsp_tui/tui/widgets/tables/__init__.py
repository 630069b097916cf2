"""Panels of rows that scroll."""
