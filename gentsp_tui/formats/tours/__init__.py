"""Tours of a known problem, read and written."""
