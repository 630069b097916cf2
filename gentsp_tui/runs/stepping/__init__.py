"""The one loop that steps every solver, and what it needs: a clock, encodings and controls."""
