"""Nested values with arrays among them, in one .npz file. Nothing is pickled.

The member `contents` holds the values as JSON, where {"@": "array0"} stands for the member
`array0`. The zip format checks each member against its checksum.
"""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from gentsp_tui.formats.files.writing import replacing


def write_archive(path: Path, contents: Mapping[str, Any]) -> None:
    """Write an archive. On failure, raise `OSError` and leave any older file as it was."""
    arrays: dict[str, Any] = {}

    def set_aside(value: object) -> object:
        if isinstance(value, np.generic):
            return value.item()
        if not isinstance(value, np.ndarray):
            raise TypeError(f"cannot store {type(value).__name__}")
        arrays[name := f"array{len(arrays)}"] = value
        return {"@": name}

    text = json.dumps(contents, default=set_aside, separators=(",", ":"))
    with replacing(path) as file:
        np.savez(file, contents=np.frombuffer(text.encode(), np.uint8), **arrays)


def read_archive(path: Path) -> dict[str, Any]:
    with path.open("rb") as file, np.load(file, allow_pickle=False) as members:
        return dict(
            json.loads(
                members["contents"].tobytes(),
                object_hook=lambda each: members[each["@"]] if "@" in each else each,
            )
        )
