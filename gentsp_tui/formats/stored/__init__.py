"""What GenTSP keeps for itself: archives of arrays, whole problems, and parameters."""
