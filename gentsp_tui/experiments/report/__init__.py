"""The report's experiments, run again."""
