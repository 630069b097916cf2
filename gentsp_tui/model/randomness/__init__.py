"""Seeds, and random problems."""
