"""What the app loads off its own thread: problems, tours, stored runs and solvers."""
