"""The app: a view of runs, in Textual."""
