"""Chained Lin-Kernighan: the shared tour, each thread's flips, the search and the kicks."""
