"""The link to the terminal: keys in, output out, and how often to redraw."""
