"""The work by hand on a plan of routes: moving stops, pinning them, and having the rest mended."""

from dataclasses import replace
from functools import partial

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal

from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.formats.pictures.maps import problem_scene
from gentsp_tui.model.cities.map_layout import layout
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.solutions import moving
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.text import counted
from gentsp_tui.runs.exports.files import outcome_as_given
from gentsp_tui.runs.scenes.changes import with_changes
from gentsp_tui.solvers.explaining.stages import Role, changed_legs
from gentsp_tui.tui.dialogs.exports.outcome import export_commands
from gentsp_tui.tui.dialogs.menus import carry_out, command_menu
from gentsp_tui.tui.drawing.cells import Span
from gentsp_tui.tui.editing import plan_moves
from gentsp_tui.tui.editing.by_hand import ByHand, Proposal
from gentsp_tui.tui.editing.cursor_map import CursorMap, city_towards, nearest_city
from gentsp_tui.tui.editing.versions import Versions
from gentsp_tui.tui.widgets.tables.plan import PlanView
from gentsp_tui.tui.widgets.tables.table import Column, Table
from gentsp_tui.tui.workspace import Workspace

MOST_CITIES = 3000
_MOST_PLACES_IN_VIEW = 6
_PLACE_COLUMNS = (
    Column("Vehicle", text=True),
    Column("After", text=True),
    Column("Adds"),
    Column("Faults", text=True),
)


class HandPlan(ByHand[Evaluation, Evaluation]):
    FOOTER = "m p s u e x"
    ABOUT = (
        "The arrows choose a stop, and **m** shows its best place on each vehicle, with what that "
        "adds or breaks. Choose one, and press **space** to move it there. **a** moves it to "
        "after any stop that you then choose, and **r** reverses a stretch of its route.\n\n"
        "**p** pins a stop to its vehicle. **s** lets the solver mend the plan, moving as few "
        "other stops as it can, and **o** lets it plan afresh around the pins.\n\n"
        "**e** exports the plan as it is, and **x** takes it to the Solve tab."
    )
    BINDINGS = [
        Binding("m", "move", "Move", tooltip="Show this stop's best place on each vehicle"),
        Binding("space,enter", "take", "Make it", tooltip="Make the change that is shown"),
        Binding("a", "after", "After", tooltip="Move this stop to after another"),
        Binding("r", "reverse", "Reverse", tooltip="Reverse the stretch from this stop to another"),
        Binding("p", "pin", "Pin", tooltip="Pin this stop to its vehicle, or free it"),
        Binding("s", "solve(True)", "Mend", tooltip="Mend the plan, and move few other stops"),
        Binding("o", "solve(False)", "Afresh", tooltip="Plan afresh, but for the pins"),
        Binding("e", "export", "Export", tooltip="Export the plan as it is"),
        Binding("x", "use", "Use", tooltip="Take the plan and its pins to the Solve tab"),
    ]
    AUTO_FOCUS = "StopTable"

    def __init__(self, workspace: Workspace) -> None:
        if workspace.problem.size > MOST_CITIES:
            raise InputError(f"a plan by hand takes at most {MOST_CITIES:,} cities")
        first = plan_moves.with_names(workspace.problem, workspace.solution)
        workspace.by_hand, self.view = workspace.by_hand or Versions(first), PlanView()
        super().__init__("The plan by hand", workspace, workspace.by_hand, self.view.stops)
        self.places = Table("", id="places")
        self._offered: Proposal[Evaluation] | None = None
        """The table of places belongs to this proposal."""
        self._rows: list[list[str]] = []

    @property
    def _plan(self) -> Evaluation:
        return self.versions.present

    def panels(self) -> ComposeResult:
        yield Horizontal(self.view, self.map)
        yield self.places

    def show(self) -> None:
        plan, problem = self._plan, self._plan.problem
        self.view.show(problem, plan, following=True)
        self._show_places()
        new = self.shown
        before, after = (each.solution.legs(problem) for each in (plan, new))
        legs = changed_legs(before, after, problem.asymmetric)
        title = self.proposal.title if self.proposal else "Your plan"
        scene = replace(problem_scene(problem, plan.solution), title=title)
        scene = with_changes(scene, {role: legs[role] for role in (Role.OUT, Role.IN)})
        self.map.show(replace(scene, selected=self.view.stops.city))
        advice = "m shows where this stop could go. p pins it, and s mends the rest."
        self.say(self._state(new), self.PROPOSING if self.proposal else advice)

    def on_cursor_map_pointed(self, event: CursorMap.Pointed) -> None:
        points, stops = layout(self._plan.problem).points, self.view.stops
        if event.point is None:
            stops.go_to(city_towards(points, stops.city, event.step))
        else:
            stops.go_to(nearest_city(points, event.point))
        self.show()

    def action_move(self) -> None:
        def find() -> Proposal[Evaluation]:
            found = plan_moves.places_for(plan, city)
            self._rows = [plan_moves.row_for(plan, each) for each in found]
            self.places.cursor = plan_moves.best_other(plan, city, found)
            title = f"Move {plan.problem.label(city)}"
            self._offered = Proposal(title, lambda: found[self.places.cursor].plan)
            return self._offered

        plan, city, self.proposal = self._plan, self.view.stops.city, None
        self.seek(find)

    def action_take(self) -> None:
        if self.proposal is None:
            self.action_move()
        else:
            self.become(self.proposal.outcome)

    def action_after(self) -> None:
        def outcome() -> Evaluation:
            number = stops.vehicle
            return (
                plan if number is None else plan_moves.moved_after(plan, city, number, stops.city)
            )

        plan, stops, city = self._plan, self.view.stops, self.view.stops.city
        self.propose(f"Move {plan.problem.label(city)} to after the selected stop", outcome)

    def action_reverse(self) -> None:
        plan, stops, city = self._plan, self.view.stops, self.view.stops.city
        title = f"Reverse from {plan.problem.label(city)} to the selected stop"
        self.propose(title, lambda: moving.with_stretch_reversed(plan, city, stops.city))

    def action_pin(self) -> None:
        self.become(partial(plan_moves.with_pin_switched, self._plan, self.view.stops.city))

    def action_solve(self, keep: bool) -> None:
        def find() -> Proposal[Evaluation]:
            new = plan_moves.solved(plan, keep)
            return Proposal("The mended plan" if keep else "A fresh plan", lambda: new)

        plan = self._plan
        self.seek(find)

    def action_export(self) -> None:
        outcome = partial(outcome_as_given, self._plan)
        commands = export_commands(self.app, self._plan.problem, outcome, has_a_run=False)
        self.app.push_screen(command_menu("Export", commands), partial(carry_out, self.complain))

    def action_use(self) -> None:
        if self._plan.is_valid:
            self.answer(self._plan)
        else:
            self.complain(InputError("the plan breaks a limit or lacks a stop: s mends it"))

    def _show_places(self) -> None:
        is_open = self.proposal is not None and self.proposal is self._offered
        if is_open:
            self.places.set_frame("Its best place on each vehicle")
            self.places.styles.height = min(len(self._rows), _MOST_PLACES_IN_VIEW) + 3
            self.places.show(_PLACE_COLUMNS, len(self._rows), self._rows.__getitem__)
        if is_open != self.places.display:
            self.places.display = is_open
            self.set_focus(self.places if is_open else self.table)

    def _state(self, new: Evaluation) -> list[Span]:
        plan, instance = self._plan, self._plan.problem.routing
        parts = [(instance.shown_score(new.score._replace(moved=0)).capitalize(), Ink.TEXT)]
        if new is not plan:
            ink = Ink.GOOD if new.objective <= plan.objective else Ink.WARNING
            moved = counted(plan_moves.moved_between(plan, new), "stop")
            parts.append((f" · {plan_moves.difference(plan, new)}, {moved} moved", ink))
        return parts + [(f" · {fault}", Ink.ERROR) for fault in new.faults[:1]]
