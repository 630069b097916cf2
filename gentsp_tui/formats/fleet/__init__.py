"""Files that have vehicles: a fleet's table, VROOM's requests and replies, and benchmarks."""
