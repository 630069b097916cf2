"""Places on the globe: GeoJSON, GPX and KML, links, outlines, and towns by name."""
