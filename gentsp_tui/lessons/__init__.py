"""Lessons: lists of scenes for the app to play."""
