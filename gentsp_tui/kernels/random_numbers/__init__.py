"""MRG32k3a for the report's solvers, and SplitMix for the others."""
