"""Paths as users type them."""

import os
from pathlib import Path


def typed_path(text: str) -> Path:
    """Expand a `~`. `Path.expanduser` would raise for a user who does not exist."""
    return Path(os.path.expanduser(text))  # noqa: PTH111
