"""The best solution: a line for each vehicle, what has changed, and then all the stops."""

import numpy as np
from textual.app import ComposeResult
from textual.content import Content
from textual.widget import Widget
from textual.widgets import Static

from gentsp_tui.model.problem import Problem
from gentsp_tui.model.solutions.earlier.changes import change_lines
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.solutions.wording import greatest_load, served
from gentsp_tui.model.text import capitalised, format_length, format_road_length, printable
from gentsp_tui.tui.widgets.tables.stops import StopTable
from gentsp_tui.tui.widgets.tables.table import Column, Table

_FRAME_ROWS, _FEWEST_ROWS = 3, 5


class PlanView(Widget):
    """A plain tour has only its stops."""

    BLANK = True

    def __init__(self) -> None:
        super().__init__(id="stops")
        self.vehicles, self.stops = Table("", id="vehicles"), StopTable()
        self.vehicles.can_focus = self.vehicles.display = False
        self._changes = Static(id="changes")
        self._changes.border_title, self._changes.display = "Changes", False
        self._plan: Evaluation | None = None
        self._totals: list[tuple[str, Evaluation]] = []

    def compose(self) -> ComposeResult:
        yield from (self.vehicles, self._changes, self.stops)

    def show(
        self,
        problem: Problem,
        plan: Evaluation | None,
        earlier: Evaluation | None = None,
        following: bool = False,
    ) -> None:
        """The `earlier` plan's totals stand below this one's. If it is `following`, the cursor
        stays with its stop.
        """
        if plan is self._plan and plan is not None:
            return
        city = self.stops.city if following and self._plan else None
        self._plan, has_routes = plan, plan is not None and not problem.reduces_to_a_tour
        self.stops.show_evaluation(problem, plan)
        if city is not None:
            self.stops.go_to(city)
        lines = change_lines(plan) if plan else []
        self.vehicles.display, self._changes.display = has_routes, bool(lines)
        if lines:
            self._changes.update(Content("\n".join(printable(capitalised(each)) for each in lines)))
        if plan is not None and has_routes:
            self._totals = [("Total", plan), *([("Before", earlier)] if earlier else [])]
            self._show_vehicles(plan)

    def on_table_moved(self) -> None:
        if self._plan is not None and self.vehicles.display:
            self._show_vehicles(self._plan)

    def on_resize(self) -> None:
        self.on_table_moved()

    def _show_vehicles(self, plan: Evaluation) -> None:
        instance, count = plan.problem.routing, len(plan.names) + len(self._totals)
        figures = ["Stops", instance.length_unit if instance.length_unit == "km" else "Length"]
        figures += ["Working"] * instance.has_times + ["Load"] * instance.has_loads
        figures += ["Cost"] * (plan.cost is not None)
        unused = len(instance.kinds) - len(plan.names) if instance.has_own_fleet else 0
        self.vehicles.set_frame(f"Vehicles, {unused:,} unused" if unused else "Vehicles")
        most = max(self.size.height // 3, _FEWEST_ROWS)
        self.vehicles.styles.height = min(count, most) + _FRAME_ROWS
        self.vehicles.cursor = self.stops.route + (self.stops.route == len(plan.names) - 1) * 2
        self.vehicles.show([Column("", text=True), *map(Column, figures)], count, self._row)

    def _row(self, row: int) -> list[str]:
        assert self._plan is not None
        if row >= len(self._plan.names):
            return self._total(*self._totals[row - len(self._plan.names)])
        plan, route, instance = self._plan, self._plan.routes[row], self._plan.problem.routing
        cells = [
            capitalised(plan.names[row]),
            f"{route.is_a_stop.sum():,}",
            _distance(plan, route.length),
        ]
        if instance.has_times:
            times = route.schedule.departure, route.schedule.finish
            cells.append("-".join(map(instance.shown_time, times)))
        cells += [greatest_load(route).replace(" / ", "/")] if instance.has_loads else []
        return cells + ([] if plan.cost is None else [format_length(route.cost, "", figures=4)])

    def _total(self, title: str, plan: Evaluation) -> list[str]:
        """An earlier plan may lack a figure that this one has."""
        assert self._plan is not None
        instance, own = self._plan.problem.routing, plan.problem.routing
        routes = plan.routes[: len(plan.names)]
        cells = [title, f"{served(plan):,}", _distance(plan, sum(each.length for each in routes))]
        if instance.has_times:
            hours = np.sum([each.schedule.duration for each in routes])
            cells.append(own.shown_time(float(hours)) if own.has_times else "")
        cells += [""] * instance.has_loads
        cost = "" if plan.cost is None else format_length(plan.cost, "", figures=4)
        return cells + [cost] * (self._plan.cost is not None)


def _distance(plan: Evaluation, length: float) -> str:
    unit = plan.problem.routing.length_unit
    if unit == "km":
        return format_road_length(length).removesuffix(" km")
    return format_length(length, unit, figures=4)
