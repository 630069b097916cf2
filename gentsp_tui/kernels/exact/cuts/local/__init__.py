"""Local cuts (Applegate, Bixby, Chvátal and Cook, 2001): any that a few nodes violate."""
