"""Vehicles: what a file says of them, what flags add, and how each of them drives."""
