"""What can be taken from a run: files, an animation, and the command that repeats it."""
