"""A sheet for the drivers: one HTML file for a phone or for paper, with no script or request."""
