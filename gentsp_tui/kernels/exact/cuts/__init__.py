"""The cutting planes of branch and cut: finding them, and pricing edges under their duals."""
