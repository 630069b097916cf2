"""Construction heuristics, which build a tour from nothing."""
