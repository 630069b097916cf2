"""Branch and bound on 1-trees (Held and Karp, 1971; Volgenant and Jonker, 1982).

It proves most small problems sooner than an LP could be set up. Every bound is a sum of integers,
and so is exact, whatever the penalties π are.
"""
