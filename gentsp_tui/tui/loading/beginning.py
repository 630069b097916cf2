"""What the app may be asked to open with, beside a problem."""

from typing import TypeAlias, cast

from textual.app import App

from gentsp_tui.lessons.file import Lesson
from gentsp_tui.runs.plan import Plan
from gentsp_tui.runs.run import Run
from gentsp_tui.tui.lessons.player import LessonPlayer
from gentsp_tui.tui.loading.problems import Unsettled, settle
from gentsp_tui.tui.panes.on_demand import Tabs
from gentsp_tui.tui.panes.registry import tab_of
from gentsp_tui.tui.panes.solving.pane import SolverPane
from gentsp_tui.tui.widgets.bars import LessonBar

Opening: TypeAlias = Plan | Run | Lesson | Unsettled | None


async def begin_with(
    tabs: Tabs, opening: Plan | Run | Lesson | Unsettled, bar: LessonBar
) -> LessonPlayer | None:
    """Return the player of a lesson. No edits of an earlier session come back in any of these."""
    if isinstance(opening, Unsettled):
        app = cast(App[None], tabs)
        app.run_worker(settle(app, tabs, opening), group="settling")
        return None
    tabs.workspace.remembers = False
    if isinstance(opening, Lesson):
        await (player := LessonPlayer(tabs, bar, opening)).begin()
        return player
    plan = opening if isinstance(opening, Plan) else opening.plan
    tabs.workspace.policy_solver = plan.algorithm
    pane = cast(SolverPane, await tabs.panes.called(tab_of(plan.algorithm)))
    pane.controller.choose(plan.algorithm, plan.parameters)
    if isinstance(opening, Plan):
        tabs.workspace.initial = opening.initial
    else:
        pane.adopt(opening)
        if opening.snapshot().edits:
            pane.tell("this run had live edits, which s does not repeat: R in tab 6 replays them")
    tabs.show_pane(pane)
    return None
