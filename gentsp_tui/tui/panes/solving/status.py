"""The two lines at the bottom of a solver tab: how the run is doing, and its best tour."""

from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.kernels.compiler.progress import current_compilation
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.solutions.wording import NO_VALID_TOUR, verdict_on
from gentsp_tui.model.text import capitalised, format_length, format_seconds, gap_in_words
from gentsp_tui.runs.plan import inability_of
from gentsp_tui.runs.recording.snapshot import Snapshot
from gentsp_tui.runs.run import Run
from gentsp_tui.solvers.registry import DEFAULT_SOLVER
from gentsp_tui.tui.drawing.cells import Span
from gentsp_tui.tui.panes.solving.run_controller import RunController
from gentsp_tui.tui.panes.solving.views import Moves, Past, Stages, View, is_playing
from gentsp_tui.tui.widgets.tables.stages import StageTable

_BAR_CELLS = 10


def refusal_lines(controller: RunController, problem: Problem) -> list[list[Span]]:
    """Give both lines of the status if the solver cannot take the problem, and else none."""
    reason = inability_of(controller.algorithm, problem)
    if reason is None:
        return []
    advice = f"The solver {DEFAULT_SOLVER}, in tab 5, takes any problem."
    return [[(f"This solver {reason}.", Ink.WARNING)], [(advice, Ink.MUTED)]]


def state_line(controller: RunController, snapshot: Snapshot | None) -> list[Span]:
    run, step = controller.run, controller.solver.step_name
    if run is None or snapshot is None:
        custom = controller.preset is None
        advice = " · s starts · Preset resets your parameters" if custom else " · s starts"
        return [("Ready", Ink.TITLE), (advice, Ink.MUTED)]
    steps = f" · {step} {snapshot.steps:,}"
    if ending := snapshot.ending:
        word = ("Failed", Ink.ERROR) if ending.failed else ("Ended", Ink.TITLE)
        work = f"{steps if snapshot.steps else ''} · {format_seconds(snapshot.seconds, 1)}"
        return [word, (f"{work} · {ending.text}", Ink.TEXT)]
    if compilation := current_compilation():
        done, total = compilation.done, compilation.total
        return [
            (f"{compilation.describe()} ", Ink.WARNING),
            *_bar(done / total),
            (f" {done}/{total}", Ink.MUTED),
        ]
    if preparation := run.preparation:
        text, share = preparation
        return [(f"{text} ", Ink.WARNING), *_bar(share), (" · s stops", Ink.MUTED)]
    if run.controls.ending is not None:
        return [
            ("Stopping", Ink.WARNING),
            (f" · finishing this {step}; s again abandons it", Ink.TEXT),
        ]
    if not snapshot.history:
        return [("Starting", Ink.GOOD), (" · s stops", Ink.MUTED)]
    if controller.previewing:
        return [("Initialised", Ink.TITLE), (" · s starts, n takes one step", Ink.MUTED)]
    word = ("Paused", Ink.WARNING) if run.controls.paused else ("Running", Ink.GOOD)
    bar = [] if snapshot.completed is None else [(" ", Ink.TEXT), *_bar(snapshot.completed)]
    return [word, (f"{steps} · {snapshot.seconds:.1f} s", Ink.TEXT), *bar]


def move_lines(run: Run, snapshot: Snapshot, stages: StageTable, playing: bool) -> list[list[Span]]:
    """Give both lines of the status while the tab shows moves."""
    assert stages.step is not None
    title, _, length, gain, _ = stages.step.figures[stages.cursor]
    place, moves = f"{run.plan.solver.step_name} {snapshot.steps:,}", len(stages.step.stages) - 1
    place += f" · move {stages.cursor:,} of {moves:,}" if moves else ""
    figures, unit = [capitalised(title.strip())], run.plan.problem.unit
    if length:
        figures.append(f"length {format_length(length, unit)}")
    if gain:
        figures.append(f"{'gains' if gain > 0 else 'adds'} {format_length(abs(gain), unit)}")
    word = ("Playing", Ink.GOOD) if playing else ("Paused", Ink.WARNING)
    return [[word, (f" · {place}", Ink.TEXT)], [(" · ".join(figures), Ink.TEXT)]]


def footer(controller: RunController, view: View, any_solver: bool) -> str:
    """Give the five keys that matter most just now."""
    run, pace = controller.run, "f:Fast" if controller.pace else "f:Slow"
    if is_playing(view):
        return f"p s:Stop {pace} <:Slower >:Faster"
    if isinstance(view, Moves):
        return f"n:Next [ s:Play {'w:Close' if view.listed else 'w'} esc:Leave"
    if isinstance(view, Stages):
        return f"↑↓:Stage n {'p:Go_on ' if controller.active else ''}w:Close m"
    if isinstance(view, Past):
        return "[ ] PgUp:Leap esc:Now e"
    if run is None or controller.previewing:
        return "s c w o tab:Parameters" if any_solver else "s n w tab:Parameters"
    if not controller.active:
        return f"s:Again [ w e {'c' if any_solver else 'v'}"
    return "p:Go_on n w [ s:Stop" if run.controls.paused else f"p s:Stop w {pace} v"


def pace_note(controller: RunController) -> str:
    return "full speed" if controller.pace is None else f"pace {controller.pace:.4g}/s: < > f"


def best_line(snapshot: Snapshot | None, evaluation: Evaluation | None) -> list[Span]:
    if snapshot is None or snapshot.best is None or evaluation is None:
        return [("No tour yet", Ink.MUTED)]
    problem, score = evaluation.problem, evaluation.score
    if not evaluation.is_valid and not score.unserved:
        return [(capitalised(NO_VALID_TOUR), Ink.WARNING)]
    figure = problem.routing.shown_score(score)
    spans = [("Best ", Ink.TEXT), (figure, Ink.WARNING if score.unserved else Ink.GOOD)]
    if (gap := evaluation.gap_percent) is not None:
        spans.append((f" ({gap_in_words(gap)})", Ink.TEXT))
    if verdict := verdict_on(evaluation, snapshot.shown_bound, snapshot.proven):
        spans.append((f" · {verdict}", Ink.TEXT))
    if len(routes := evaluation.solution.routes) > 1:
        return [*spans, (f" · {len(routes):,} routes", Ink.MUTED)]
    return spans


def before(earlier: Evaluation | None, best: Evaluation | None) -> list[Span]:
    """Put the score from before the last change of the problem beside the present one."""
    if earlier is None or best is None or best.problem.reduces_to_a_tour:
        return []
    score = earlier.problem.routing.shown_score(earlier.score._replace(moved=0))
    return [(f" · before: {score}", Ink.TEXT)]


def _bar(share: float) -> list[Span]:
    filled = round(min(max(share, 0.0), 1.0) * _BAR_CELLS)
    return [("━" * filled, Ink.TOUR), ("─" * (_BAR_CELLS - filled), Ink.FAINT)]
