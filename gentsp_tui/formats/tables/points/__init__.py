"""Tables with a row for each city."""
