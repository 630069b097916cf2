"""Bytes in and out: opening, unpacking, and writing atomically."""
