"""The one driver of every solver, and what it keeps."""
