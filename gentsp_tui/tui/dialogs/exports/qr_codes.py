"""A solution's links as QR codes, one at a time, so that a phone can take them off the screen."""

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal
from textual.content import Content
from textual.widgets import Static

from gentsp_tui.formats.geo.links import Navigation, stretch_title
from gentsp_tui.model.credits import credits_of
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.text import capitalised, printable
from gentsp_tui.tui.dialogs.base import Dialog

_SIDE = 48
"""A code is so many modules high with its quiet zone. A cell holds two, one above the other."""
_BLOCKS = " ▄▀█"


def qr_lines(link: str) -> list[str]:
    """Draw the light modules, so that the code reads on a dark terminal without colours too."""
    import segno

    modules = [list(row) for row in segno.make_qr(link, error="l").matrix]
    margin = (_SIDE - len(modules)) // 2

    def light(row: int, column: int) -> bool:
        inside = min(row, column) >= 0 and max(row, column) < len(modules)
        return not (inside and modules[row][column])

    return [
        "".join(_BLOCKS[2 * light(row, c) + light(row + 1, c)] for c in range(-4, len(modules) + 4))
        for row in range(-margin, _SIDE - margin, 2)
    ]


class QrCodes(Dialog[None]):
    BINDINGS = [
        Binding("right,space,enter,n", "turn(1)", "Next code"),
        Binding("left", "turn(-1)", "Previous code"),
        Binding("down", "route(1)", "Next route"),
        Binding("up", "route(-1)", "Previous route"),
    ]

    def __init__(self, evaluation: Evaluation) -> None:
        if not evaluation.problem.geographic:
            raise InputError("a phone needs places with a latitude and a longitude")
        super().__init__("")
        self._evaluation, problem = evaluation, evaluation.problem
        routes = enumerate(evaluation.routes)
        self._codes = [
            (n, stretch)
            for n, route in routes
            for stretch in Navigation(problem, route).stretches()
        ]
        if not self._codes:
            raise InputError("the route has no stop to go to")
        self._place = 0
        self._code, self._about = Static(id="code"), Static(id="about")

    def compose(self) -> ComposeResult:
        yield Horizontal(self._code, self._about)

    def on_resize(self) -> None:
        self._show()

    def action_turn(self, direction: int) -> None:
        self._place = (self._place + direction) % len(self._codes)
        self._show()

    def action_route(self, direction: int) -> None:
        numbers = [number for number, _ in self._codes]
        self._place = numbers.index((numbers[self._place] + direction) % (numbers[-1] + 1))
        self._show()

    def _show(self) -> None:
        (number, stretch), routes = self._codes[self._place], self._evaluation.solution.routes
        route, lines = routes[number], qr_lines(stretch.link)
        fits = self.app.size.height >= len(lines)
        self._code.update(Content("\n".join(lines) if fits else f"A code needs {len(lines)} rows."))
        title = stretch_title(stretch, route)
        places = (place % len(route) for place in stretch.places)
        stops = (
            printable(f"{p + 1} {self._evaluation.problem.label(int(route[p]))}")[:56]
            for p in places
        )
        keys = f"Code {self._place + 1} of {len(self._codes)}\n← → next · "
        if len(routes) > 1:
            title = f"{printable(capitalised(self._evaluation.name_of(number)))}\n{title}"
            keys = f"{keys}↑ ↓ route\n"
        advice = "It opens Google Maps, and goes on from where you are."
        self._about.update(
            Content.assemble(
                (title, "bold"),
                "\n\n",
                "\n".join(stops),
                "\n\n",
                (f"{advice}\n\n{keys}Esc closes", "$text-muted"),
                *(
                    (f"\n{credit}", "$text-muted")
                    for credit in credits_of(self._evaluation.problem)
                ),
            )
        )
