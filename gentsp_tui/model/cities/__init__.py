"""Finding cities by name, placing them on a map, and those that share a place."""
