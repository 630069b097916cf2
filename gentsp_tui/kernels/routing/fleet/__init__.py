"""Ruin and recreate for vehicles that differ, and for all that alike vans do not have.

The search is that of the folder above. These helpers take the place of a few of its own. One of
them, `measure`, knows every rule. The tests of a position only propose, and it has the last word.
"""
