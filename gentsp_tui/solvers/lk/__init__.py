"""Chained Lin-Kernighan."""
