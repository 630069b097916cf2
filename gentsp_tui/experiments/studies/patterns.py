"""Names with wildcards, such as "class/*/entry.py", found from the folder of a study's file."""

import fnmatch
import glob
import os
import re
from pathlib import Path

from gentsp_tui.formats.bundled import BUNDLED
from gentsp_tui.formats.files.paths import typed_path
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.text import enumerated

_WILDCARD = re.compile(r"[*?[]")


def located(name: str, folder: Path) -> Path:
    return folder / typed_path(name)


def is_pattern(name: str, folder: Path) -> bool:
    """A file may have such a sign in its own name."""
    return bool(_WILDCARD.search(name)) and not os.path.lexists(located(name, folder))


def problems_matching(pattern: str, folder: Path) -> list[str]:
    return _some(_files(pattern, folder) or fnmatch.filter(BUNDLED, pattern), pattern)


def solvers_matching(pattern: str, folder: Path, warnings: list[str]) -> list[str]:
    """Warn of a folder that lacks the file, since that may be someone's missing entry."""
    file, _, function = pattern.rpartition(":")
    files, (parent, name) = _some(_files(file, folder), file), os.path.split(file)
    if _WILDCARD.search(parent) and "**" not in parent:
        have = {Path(each).parent for each in files}
        lacking = [
            each
            for each in _matching(parent, folder)
            if (folder / each).is_dir() and Path(each) not in have and "__pycache__" not in each
        ]
        if lacking:
            warnings.append(f"no {name} in {enumerated(lacking, most=100)}: left out of the study")
    return [f"{each}:{function}" for each in files]


def _matching(pattern: str, folder: Path) -> list[str]:
    """List the names as people count, with 9 before 10."""
    names = glob.glob(os.path.expanduser(pattern), root_dir=folder, recursive=True)  # noqa: PTH111, PTH207
    return sorted(names, key=lambda name: re.sub(r"\d+", lambda digits: digits[0].zfill(20), name))


def _files(pattern: str, folder: Path) -> list[str]:
    return [each for each in _matching(pattern, folder) if not (folder / each).is_dir()]


def _some(names: list[str], pattern: str) -> list[str]:
    if not names:
        raise InputError(f"no file matches {pattern!r}")
    return names
