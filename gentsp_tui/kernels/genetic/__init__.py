"""The report's genetic algorithm: selection, crossover and mutation."""
