"""What a solver tab's map shows, for each view."""

from dataclasses import replace

from gentsp_tui.formats.pictures.maps import problem_scene
from gentsp_tui.formats.pictures.scene import Layer
from gentsp_tui.model.arrays import Cities
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.solutions.solution import Solution
from gentsp_tui.runs.run import Run
from gentsp_tui.runs.scenes.changes import stage_scene
from gentsp_tui.runs.scenes.run import run_scene, work_in
from gentsp_tui.runs.scenes.work import one_tree_scene
from gentsp_tui.tui.panes.solving.viewer import Viewer
from gentsp_tui.tui.panes.solving.views import Past, shows_a_stage
from gentsp_tui.tui.widgets.map_view import MapView


class RunMap:
    def __init__(self, view: MapView, viewer: Viewer) -> None:
        self._map, self._viewer = view, viewer
        self.shows_tree = False
        """Whether the live map shows the 1-tree of the lower bound, once there is one."""
        self._drawn: dict[object, tuple[Layer, ...]] = {}
        """The layers that were last drawn are kept here, under their solution and selection."""

    def show(
        self,
        problem: Problem,
        run: Run | None,
        browsed: tuple[Cities, str] | None,
        selected: int | None,
    ) -> None:
        """`browsed` is a tour of the population, and `selected` a city of the list of stops."""
        view, snapshot, explainer = self._viewer.view, self._viewer.snapshot, self._viewer.explainer
        if shows_a_stage(view) and explainer.step is not None:
            self._map.show(stage_scene(problem, explainer.step, explainer.table.cursor))
        elif run is None or snapshot is None:
            self._map.show(problem_scene(problem))
        elif isinstance(view, Past):
            self._map.show(run_scene(run, snapshot, view.moment, with_changes=True), "Esc: now")
        elif self.shows_tree and (tree := snapshot.progress.one_tree):
            best = snapshot.best.solution if snapshot.best else None
            self._map.show(
                one_tree_scene(problem, tree.edges, run.instance.floor(tree.bound), best)
            )
        elif browsed:
            scene = problem_scene(problem, Solution((browsed[0],)))
            self._map.show(replace(scene, title=f"{browsed[1]} · Esc: the best"))
        else:
            subject, shown = (snapshot.best, selected), self._map.scene
            # The same solution may have got its ways along the roads since it was drawn.
            settled = snapshot.best and not (work_in(snapshot) or problem.roads or run.preparation)
            if not (settled and shown and shown.layers is self._drawn.get(subject)):
                scene = run_scene(run, snapshot, with_work=selected is None)
                self._drawn = {subject: scene.layers} if settled else {}
                self._map.show(replace(scene, selected=selected))
