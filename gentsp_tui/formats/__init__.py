"""Files: one module for each format, which both reads and writes it."""
