"""2-opt and Or-opt."""
