"""Local cuts (Applegate, Bixby, Chvátal and Cook, 2001), derived from a few nodes at a time."""
