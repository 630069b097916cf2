"""Dialogs that take a result out of the app."""
