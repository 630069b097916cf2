"""Pictures as grids of characters. Nothing here needs a running app."""
