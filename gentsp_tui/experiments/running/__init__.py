"""Trials, and the executors that run them."""
