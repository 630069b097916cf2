"""Scenes and plots as JSON, and the web page whose script draws them."""
