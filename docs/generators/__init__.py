"""What `python docs/generate.py` runs: a module for each thing that it writes."""

from pathlib import Path

DOCS = Path(__file__).parents[1]
