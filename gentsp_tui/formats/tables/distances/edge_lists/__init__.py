"""A list of roads: a row for each, with its two ends and its cost."""
