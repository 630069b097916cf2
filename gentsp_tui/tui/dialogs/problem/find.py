"""The dialog that finds a city."""

from typing import NamedTuple

from gentsp_tui.model.cities.names import next_holding
from gentsp_tui.model.problem import Problem
from gentsp_tui.tui.dialogs.base import FormDialog
from gentsp_tui.tui.widgets.form import Field

_FIELD = Field(
    "city", "City", "Any text in its row, or # and its index. Again for the next.", numeric=False
)


class Found(NamedTuple):
    text: str
    city: int


def find_dialog(problem: Problem, last_text: str, first: int) -> FormDialog[Found]:
    """Make the dialog, whose search goes round from the city `first`."""

    def find(values: dict[str, str]) -> Found:
        text = values["city"].strip()
        city = next_holding(text, problem.names or (), problem.origin.rows, first)
        return Found(text, problem.city(text) if city is None else city)

    return FormDialog("Find a city", [_FIELD], {"city": last_text}, find)
