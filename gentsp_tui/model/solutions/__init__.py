"""Tours and routes: measuring them, what they break, and how their figures are worded."""
