"""The lessons that come with GenTSP. Listing them imports no solver."""

import tomllib
from pathlib import Path
from typing import NamedTuple

_NAMES = ("report", "heuristics", "proof")
FIRST_LESSON = _NAMES[0]
MOST_ENTRANTS = 4
"""The screen has room for the maps of so many solvers in a race."""


class Bundled(NamedTuple):
    name: str
    title: str
    about: str


def bundled_lessons() -> list[Bundled]:
    heads = {name: tomllib.loads(lesson_path(name).read_text("utf-8")) for name in _NAMES}
    return [Bundled(name, head["title"], head["about"]) for name, head in heads.items()]


def lesson_path(name: str) -> Path:
    """Give a bundled lesson's file. Any other name is a path."""
    return Path(__file__).with_name("bundled") / f"{name}.toml" if name in _NAMES else Path(name)
