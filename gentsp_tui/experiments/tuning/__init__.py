"""The search for a solver's best parameters."""
