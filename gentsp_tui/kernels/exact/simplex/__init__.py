"""The dual simplex method, for the LPs of branch and cut.

A library starts afresh whenever rows come and go. This keeps the steepest-edge weights, which
halves the pivots. No proof depends on its arithmetic.
"""
