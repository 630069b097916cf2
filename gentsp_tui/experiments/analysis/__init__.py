"""From a study's results to its tables and figures. Nothing here runs a solver."""
