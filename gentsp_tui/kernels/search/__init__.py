"""The parts of `auto`: Lin-Kernighan, edge assembly, windows and the lower bound."""
