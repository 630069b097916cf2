"""Looking street addresses up in an extract of OpenStreetMap, with no request to anyone."""
