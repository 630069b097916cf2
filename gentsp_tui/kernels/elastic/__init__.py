"""The report's elastic network (section 2.1)."""
