"""TSPLIB95 problems and tours (Reinelt, 1991)."""
