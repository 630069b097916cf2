"""The elastic network of the report (section 2.1), and a form of it that scales."""
