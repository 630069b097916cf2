"""The second kind of problem that solvers see: stops to share among routes, within limits.

All that the user left unsaid has its value here, and all times are in one unit. The class is built
up in layers, each of which needs only those before it: `basis`, `times`, `vehicles`, `loads`, and
then the `whole`, which has the objective.
"""
