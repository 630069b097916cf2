"""`gentsp length`."""

import json
from pathlib import Path
from typing import Any

import click

from gentsp_tui.cli import completion
from gentsp_tui.cli.messages import Status, complain, show, warn
from gentsp_tui.cli.problem_options import load_problem, problem_options, report_reading
from gentsp_tui.cli.result_options import json_option, output_option
from gentsp_tui.cli.solver_options import now_option
from gentsp_tui.model.text import enumerated, printable


@click.command()
@click.argument("problem", type=click.Path(readable=False), shell_complete=completion.problems)
@click.argument("tour", type=click.Path(readable=False))
@now_option
@problem_options
@output_option
@json_option
def length(
    problem: str,
    tour: str,
    now: str | None,
    outputs: tuple[Path, ...],
    as_json: bool,
    **options: Any,
) -> int:
    """Check that TOUR keeps every constraint of PROBLEM, and print its length.

    TOUR is any tour or routes that GenTSP writes, or a list of cities. With -o it is written as
    it is, even if it breaks something.
    """
    from gentsp_tui.cli.summary import route_lines
    from gentsp_tui.formats.tours.reading.files import read_solution
    from gentsp_tui.model.solutions.earlier.keeping import before_the_day, with_day
    from gentsp_tui.model.solutions.evaluation import Evaluation
    from gentsp_tui.model.solutions.wording import length_with_gap

    opened = load_problem(problem, options)
    found = read_solution(tour, opened if now is None else before_the_day(opened), warn)
    if now is not None:
        opened = with_day(opened, lambda _: found, False, now, warn)
    evaluation = Evaluation(opened, found.solution)
    lacks = [f"the problem does not have {enumerated(found.gone)}"] if found.gone else []
    faults = [*lacks, *evaluation.faults]
    if unserved := evaluation.unserved.tolist():
        verb = "are" if unserved[1:] else "is"
        faults.append(f"{enumerated(unserved, opened.called)} {verb} not visited")
    if outputs or not faults:
        report_reading(opened, quiet=False)
    if outputs:
        from gentsp_tui.runs.exports.files import check_export, export, outcome_as_given

        for path in outputs:
            check_export(path, opened, [Path(tour)], has_a_run=False)
        outcome = outcome_as_given(evaluation, lacks)
        for path in outputs:
            export(path, outcome)
    if faults:
        for fault in faults:
            complain(printable(f"{tour}: {fault}"))
        return Status.BAD_INPUT
    answer: dict[str, Any] = {"problem": opened.name, "length": evaluation.length}
    answer |= {"optimum": opened.optimum, "gap_percent": evaluation.gap_percent}
    lines = [length_with_gap(evaluation)]
    if not opened.reduces_to_a_tour:
        answer |= {
            "longest": evaluation.longest,
            "prize": evaluation.prize,
            "skipped": evaluation.left_out.tolist(),
            "vehicles": evaluation.names,
            "cost": evaluation.cost,
        }
    lines += route_lines(evaluation)
    show(json.dumps(answer) if as_json else "\n".join(lines))
    return Status.DONE
