"""Lower bounds: 1-trees, their subgradient ascent, and the assignment problem."""
