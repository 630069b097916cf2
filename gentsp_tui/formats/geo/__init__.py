"""Places on the globe: GeoJSON, GPX and KML."""
