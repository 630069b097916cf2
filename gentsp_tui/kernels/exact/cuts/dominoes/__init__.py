"""Domino-parity cuts (Letchford, 2000; Cook, Espinoza and Goycoolea, 2007).

A domino divides the nodes into three parts, so a tour has at least three edges between parts. Take
an odd number p of dominoes, and let an edge count once for each domino that parts its ends. Add 1
where that is needed to make every cycle's total even. Then every tour counts at least 3p + 1.
Combs are among these cuts. In a planar graph, the most violated ones are found by shortest paths.
"""
