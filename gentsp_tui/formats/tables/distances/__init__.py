"""Tables of distances: matrices, and lists of roads."""
