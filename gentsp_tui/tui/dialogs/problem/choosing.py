"""The dialogs that lead to another problem."""

from collections.abc import Sequence
from pathlib import Path

from gentsp_tui.formats.bundled import BUNDLED, bundled_path
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.randomness.problems import generate
from gentsp_tui.model.randomness.seeds import parse_seed
from gentsp_tui.tui.dialogs.base import FormDialog, Menu
from gentsp_tui.tui.settings import RecentFile
from gentsp_tui.tui.widgets.form import Field

BROWSE, RANDOM = "browse", "random"

_RANDOM_FIELDS = (
    Field("size", "Cities", "From 1 to 2,000,000."),
    Field("kind", "Kind", "Left and right choose.", ("uniform", "clustered", "grid")),
    Field("seed", "Seed", "The same seed gives the same cities."),
)


def open_menu(recent: Sequence[RecentFile]) -> Menu[RecentFile | str]:
    options: list[tuple[str, RecentFile | str]] = [
        (
            f"{name:<8}{name[3:]:>4} cities, from the report",
            RecentFile(path=str(bundled_path(name))),
        )
        for name in BUNDLED
    ]
    options += [("A file…", BROWSE), ("A new random problem…", RANDOM)]
    options += [(f"{Path(each.path).name}  in {Path(each.path).parent}", each) for each in recent]
    return Menu("Open problem", options)


def random_dialog() -> FormDialog[Problem]:
    def make(values: dict[str, str]) -> Problem:
        size = values["size"].replace(",", "").strip()
        if not (size.isdecimal() and len(size) < 19):
            raise InputError(f"the number of cities must be whole, not {values['size']!r}")
        return generate(values["kind"], int(size), parse_seed(values["seed"]))

    values = {"size": "200", "kind": "uniform", "seed": "0"}
    return FormDialog("New random problem", _RANDOM_FIELDS, values, make)
