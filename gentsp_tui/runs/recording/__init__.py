"""What a run remembers of its steps, and shows to other threads."""
