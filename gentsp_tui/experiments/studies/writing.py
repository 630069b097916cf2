"""A study on one open problem, as the app makes it, and the file that would repeat it."""

from collections.abc import Sequence

from gentsp_tui.experiments.studies.file import for_trials
from gentsp_tui.experiments.studies.study import LIMITS, Configuration, Study
from gentsp_tui.formats.bundled import BUNDLED, bundled_path
from gentsp_tui.formats.stored.parameters import toml_lines
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.asking import as_typed
from gentsp_tui.roads.travel import options_of
from gentsp_tui.runs.plan import choose_parameters, from_nearest_preset
from gentsp_tui.runs.stopping.rules import Limits
from gentsp_tui.solvers.parameters import Parameters


def study_on(
    problem: Problem, configurations: Sequence[Configuration], seeds: int, limits: Limits
) -> Study:
    given = {name: value for name, value in vars(limits).items() if value is not None}
    return Study(
        {problem.name: for_trials(problem)}, configurations, range(seeds), {problem.name: given}
    )


def write_study(study: Study, problem: Problem) -> str:
    """Write a study that `study_on` has made of this problem."""
    head = {"seeds": len(study.seeds), **study.limits[problem.name]}
    tables = [toml_lines(head), f"[[problems]]\n{toml_lines(problem_entry(problem))}"]
    for each in study.configurations:
        entry = solver_entry(
            each.algorithm, choose_parameters(each.algorithm, None, each.parameters, each.policy)
        )
        policy = {"policy": each.policy} if each.policy else {}
        tables.append(f"[[solvers]]\n{toml_lines({'name': each.name, **entry, **policy})}")
    return "\n".join(tables)


def solver_entry(algorithm: str, parameters: Parameters) -> dict[str, object]:
    """A keyword that is named like a key of the table has its role in front."""
    preset, _ = from_nearest_preset(algorithm, parameters)
    changes = parameters.differences(choose_parameters(algorithm, preset))
    own = {
        n: f"{each.role}_{n}"
        for n, each in parameters.keywords.items()
        if n in (*LIMITS, "name", "command")
    }
    return {"algorithm": algorithm, "preset": preset} | {
        own.get(n, n): v for n, v in changes.items()
    }


def problem_entry(problem: Problem) -> dict[str, object]:
    path = problem.origin.path
    if path is None or problem.stop_data.edited:
        raise InputError("the problem has to be in a file: in tab 1, E then s saves it")
    source = next((name for name in BUNDLED if bundled_path(name) == path), str(path.absolute()))
    entry: dict[str, object] = {"path": source, **problem.origin.options}
    if "header" in entry:
        entry["header"] = entry["header"] == "yes"
    return entry | as_typed(problem) | options_of(problem)
