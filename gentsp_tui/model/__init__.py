"""Problems, tours and metrics, in the terms of the user and of the solvers. No I/O."""
