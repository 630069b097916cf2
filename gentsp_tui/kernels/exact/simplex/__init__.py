"""The dual simplex method, for the LPs of branch and cut.

A library starts afresh whenever rows come and go. This keeps the steepest-edge weights, which
halves the pivots. No proof depends on its arithmetic. The terms are those of Koberstein's thesis
(2005): a variable has a status, and a basic one has a position in the basis.
"""
