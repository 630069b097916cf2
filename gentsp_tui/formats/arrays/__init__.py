"""Arrays and nested lists: JSON, pasted Python, NumPy and MATLAB, and .npy files."""
