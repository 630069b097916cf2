"""The solver `auto`, which chooses its methods by the problem and the time."""
