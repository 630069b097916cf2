"""Reading a plan, and matching its stops to those of a problem."""
