"""The lines above and below every tab: the heading, the row of tabs, and the footer."""

from collections.abc import Mapping

from textual.dom import DOMNode

from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.model.text import counted, format_length
from gentsp_tui.tui.dialogs.help import key_of, own_bindings
from gentsp_tui.tui.panes.base import Pane
from gentsp_tui.tui.panes.registry import TABS
from gentsp_tui.tui.widgets.bars import KeyBar, LessonBar, Tab, TabBar, TextBar
from gentsp_tui.tui.workspace import Workspace


class Frame:
    def __init__(self, workspace: Workspace, panes: Mapping[str, Pane]) -> None:
        self._workspace, self._panes = workspace, panes
        self.heading, self.tabs = TextBar(id="heading"), TabBar(id="main-tabs")
        self.lesson, self.keys = LessonBar(id="lesson"), KeyBar(id="keys")

    def show_heading(self, title: str, keys_held: int) -> None:
        workspace, problem = self._workspace, self._workspace.problem
        facts = ["low bandwidth"] if workspace.settings.low_bandwidth else []
        if workspace.initial is not None:
            facts.append("starting tour")
        facts.append(counted(problem.size, "city", "cities"))
        if problem.constraints.open:
            facts.append("open path")
        facts += problem.routing.features[:2]
        if problem.constraints.revisit:
            facts.append("revisits")
        if problem.optimum is not None:
            facts.append(f"optimum {format_length(problem.optimum, problem.unit)}")
        news = [pane.news for pane in self._panes.values() if pane.news]
        if keys_held > 1:
            news = [f"{keys_held} keys wait for the step"]
        self.heading.show([(title, Ink.TITLE)], note=" · ".join(news or facts))

    def show_tabs(self, app: DOMNode, front: Pane) -> None:
        """A footer lists keys, each with its usual word or with another, as in "s:Stop"."""
        marks = {
            id: "●" if p.has_work_going else "■" if p.news else "" for id, p in self._panes.items()
        }
        tabs = [
            Tab(id, f"{n} {tab.title}", f"{n} {tab.short_title}", marks.get(id, ""))
            for n, (id, tab) in enumerate(TABS.items(), 1)
        ]
        self.tabs.show(tabs, str(front.id))
        words = {
            key_of(each): each.description for owner in (app, front) for each in own_bindings(owner)
        }
        keys = (each.partition(":")[::2] for each in [*front.footer().split(), "?", "q"])
        self.keys.show([(key, word.replace("_", " ") or words[key]) for key, word in keys])
