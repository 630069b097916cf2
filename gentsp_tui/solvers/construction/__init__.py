"""Solvers that build independent tours."""
