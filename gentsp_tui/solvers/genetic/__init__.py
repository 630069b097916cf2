"""The island genetic algorithm of the report (sections 2.2 to 2.5)."""
