"""Names of towns without coordinates, looked up offline in GeoNames."""
