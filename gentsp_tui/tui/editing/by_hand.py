"""Work by hand on a solution: a change is shown on the map with its gain, and then made."""

from collections.abc import Callable
from typing import Generic, NamedTuple

from textual import work

from gentsp_tui.model.errors import InputError
from gentsp_tui.runs.result import SolverError
from gentsp_tui.tui.dialogs.base import Answer
from gentsp_tui.tui.editing.versions import Work
from gentsp_tui.tui.editing.workbench import Workbench
from gentsp_tui.tui.threads import off_screen


class Proposal(NamedTuple, Generic[Work]):
    """A change that is shown, and not yet made."""

    title: str
    outcome: Callable[[], Work]
    """It may depend on what is selected."""


class ByHand(Workbench[Answer, Work]):
    """The same work is done on one tour, and on a plan of routes."""

    PROPOSING = "Space makes the change; Esc does not."
    proposal: Proposal[Work] | None = None

    @property
    def shown(self) -> Work:
        """Give the solution as it would be after the change that is proposed, if one is."""
        return self.proposal.outcome() if self.proposal else self.versions.present

    def action_go(self, direction: int) -> None:
        self.proposal = None
        super().action_go(direction)

    def action_close(self) -> None:
        if self.proposal is None:
            self.answer(None)
        else:
            self.proposal = None
            self.show()

    def become(self, outcome: Callable[[], Work]) -> None:
        def change() -> None:
            new, self.proposal = outcome(), None
            self.versions.add(new)

        self.attempt(change)

    def propose(self, title: str, outcome: Callable[[], Work]) -> None:
        def checked() -> None:
            outcome()
            self.proposal = Proposal(title, outcome)

        self.attempt(checked)

    @work(exclusive=True)
    async def seek(self, find: Callable[[], Proposal[Work]]) -> None:
        """Work a proposal out on a thread. It is dropped if the solution has changed meanwhile."""
        before = self.versions.present
        try:
            proposal = await off_screen(self.app, find, saying="Working…")
        except (InputError, SolverError) as error:
            self.complain(error)
            return
        if self.versions.present is before:
            self.proposal = proposal
            self.show()
