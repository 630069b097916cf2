"""What any tab with a map can open: the work by hand, the fleet's form, and a plan to keep."""

from functools import partial
from typing import Protocol

from textual.app import App
from textual.message import Message

from gentsp_tui.model.arrays import Cities
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.solutions.solution import Solution
from gentsp_tui.model.variants import without_day
from gentsp_tui.tui.dialogs.menus import carry_out
from gentsp_tui.tui.dialogs.problem.fleet import fleet_menu
from gentsp_tui.tui.dialogs.problem.keeping import keep_dialog
from gentsp_tui.tui.editing.hand_plan import HandPlan
from gentsp_tui.tui.editing.hand_tour import HandTour
from gentsp_tui.tui.editing.plan_moves import as_it_was_asked
from gentsp_tui.tui.panes.messages import PlanChosen, TourChosen
from gentsp_tui.tui.workspace import Workspace


class Tab(Protocol):
    workspace: Workspace

    @property
    def app(self) -> App[object]: ...

    def tell(self, message: str, *, trouble: bool = False) -> None: ...

    def post_message(self, message: Message) -> bool: ...


def work_by_hand(tab: Tab) -> None:
    def use_tour(tour: Cities | None) -> None:
        if tour is not None:
            tab.post_message(TourChosen(Solution((tour,))))

    def use_plan(plan: Evaluation | None) -> None:
        if plan is not None:
            tab.post_message(PlanChosen(*as_it_was_asked(plan, tab.workspace.problem)))

    if tab.workspace.problem.reduces_to_a_tour:
        tab.app.push_screen(HandTour(tab.workspace), use_tour)
    else:
        tab.app.push_screen(HandPlan(tab.workspace), use_plan)


def edit_the_fleet(tab: Tab) -> None:
    def complain(error: InputError) -> None:
        tab.tell(str(error), trouble=True)

    problem, roads = without_day(tab.workspace.problem), tab.workspace.road_options()
    ask = partial(tab.app.push_screen, callback=partial(_solve, tab))
    tab.app.push_screen(fleet_menu(problem, roads, ask), partial(carry_out, complain))


def keep_a_plan(tab: Tab) -> None:
    tab.app.push_screen(keep_dialog(tab.workspace), partial(_solve, tab))


def _solve(tab: Tab, problem: Problem | None) -> None:
    if problem is not None:
        tab.post_message(PlanChosen(problem))
