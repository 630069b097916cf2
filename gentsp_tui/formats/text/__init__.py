"""Characters and cells: encodings, numbers, angles and times, and tables as text."""
