"""The compiled building blocks of the solvers. `jit` states the rules that they all follow."""
