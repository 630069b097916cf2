"""Chained Lin-Kernighan: the shared tour, each thread's draft of it, the search and the kicks."""
