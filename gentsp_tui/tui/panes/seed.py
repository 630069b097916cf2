"""The Random seed tab."""

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal
from textual.widgets import OptionList, Static

from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.randomness.seeds import (
    MODULI,
    REPORT_SEEDS,
    Seed,
    format_seed,
    parse_seed,
    random_seed,
    seed_numbers,
)
from gentsp_tui.tui.panes.base import Pane
from gentsp_tui.tui.widgets.bars import TextBar
from gentsp_tui.tui.widgets.form import Field, Form
from gentsp_tui.tui.workspace import Workspace

_INTRODUCTION = "The same seed and parameters give the same run. Another seed gives another."
_ABOUT = """\
Every random choice of a solver comes from the generator MRG32k3a, whose state is six numbers. \
The same seed and parameters give the same run, on any number of threads. A new seed applies \
from the next run on.

Seeds 0 to 4 are those of the report's Table 7.
"""

_CHOICES = [
    *(f"Seed {number} of the report's Table 7" for number in range(len(REPORT_SEEDS))),
    "A random seed",
    "Reset to the default",
]
_FIELDS = [
    Field(str(place), f"Number {place + 1}", f"A whole number within ±{modulus - 1:,}.")
    for place, modulus in enumerate(MODULI)
]


class SeedPane(Pane):
    BINDINGS = [
        Binding("escape", "leave", "Leave a field"),
    ]

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, id="seed")
        self.form = Form("The six numbers of MRG32k3a", _FIELDS, self._edit, id="numbers")
        self.choices = OptionList(*_CHOICES, id="seeds")
        self.choices.border_title = "Choose"
        self.status = TextBar(id="status")

    def compose(self) -> ComposeResult:
        yield Static(_INTRODUCTION, id="introduction")
        yield Horizontal(self.choices, self.form, id="choosing")
        yield self.status

    def on_mount(self) -> None:
        self.choices.highlighted = 0
        self.use(self.workspace.seed)

    def about(self) -> str:
        return _ABOUT

    def footer(self) -> str:
        return "↑↓:Choose enter:Use tab:Numbers"

    def enter(self) -> None:
        self.use(self.workspace.seed)
        self.screen.set_focus(self.choices)

    def use(self, seed: Seed) -> None:
        numbers = seed_numbers(seed)
        self.workspace.seed = seed = (
            REPORT_SEEDS.index(numbers) if numbers in REPORT_SEEDS else seed
        )
        self.form.show({str(place): str(number) for place, number in enumerate(numbers)})
        for place, text in enumerate(_CHOICES):
            chosen = place == seed and place < len(REPORT_SEEDS)
            self.choices.replace_option_prompt_at_index(place, f"{'●' if chosen else ' '} {text}")
        self.status.show(
            [("The next run uses this seed. On the command line:", Ink.MUTED)],
            [(f"--seed={format_seed(seed)}", Ink.TEXT)],
        )

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.form.revert()
        self.use([*range(len(REPORT_SEEDS)), random_seed(), 0][event.option_index])

    def action_leave(self) -> None:
        self.form.revert()
        self.enter()

    def _edit(self, name: str, text: str) -> None:
        numbers = list(seed_numbers(self.workspace.seed))
        try:
            numbers[int(name)] = int(text)
        except ValueError:
            raise InputError(f"{text!r} is not a whole number") from None
        self.use(parse_seed(numbers))
