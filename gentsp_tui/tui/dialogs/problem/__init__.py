"""Dialogs that choose a problem, preview it, or change a part of it."""
