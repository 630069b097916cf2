"""The dialog that makes a random problem."""

from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.randomness.problems import generate
from gentsp_tui.model.randomness.seeds import parse_seed
from gentsp_tui.tui.dialogs.base import FormDialog
from gentsp_tui.tui.widgets.form import Field

_RANDOM_FIELDS = (
    Field("size", "Cities", "From 1 to 2,000,000."),
    Field("kind", "Kind", "Left and right choose.", ("uniform", "clustered", "grid")),
    Field("seed", "Seed", "The same seed gives the same cities."),
)


def random_dialog() -> FormDialog[Problem]:
    def make(values: dict[str, str]) -> Problem:
        size = values["size"].replace(",", "").strip()
        if not (size.isdecimal() and len(size) < 19):
            raise InputError(f"the number of cities must be whole, not {values['size']!r}")
        return generate(values["kind"], int(size), parse_seed(values["seed"]))

    values = {"size": "200", "kind": "uniform", "seed": "0"}
    return FormDialog("New random problem", _RANDOM_FIELDS, values, make)
