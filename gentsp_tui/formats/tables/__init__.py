"""Rows of cells, read as points, as a matrix or as a list of roads."""
