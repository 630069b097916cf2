"""Files of many problems, as those who train learned solvers keep them. All are streamed."""
