"""`gentsp_tui.solve` and `gentsp_tui.start`."""

from typing import Unpack

from gentsp_tui.cluster.remote import connected
from gentsp_tui.runs.headless import Headless
from gentsp_tui.runs.python.arguments import Algorithm, Keywords, Request, with_each_keyword
from gentsp_tui.runs.python.search import Search
from gentsp_tui.runs.result import Result
from gentsp_tui.solvers.registry import DEFAULT_SOLVER


@with_each_keyword
def solve(
    problem: object, algorithm: Algorithm = DEFAULT_SOLVER, **keywords: Unpack[Keywords]
) -> Result:
    """Find a short tour. The keywords are the options of `gentsp solve`, roads and all.

    `problem` is a `Problem`, an n × 2 array of x and y, or anything that `read_problem` takes.
    `algorithm` is a solver's name, or a function `search(problem, rng)` that yields tours.
    `callback` is given the result so far at each improvement, and stops the run by returning True.
    Raises `InputError` for bad input, and `SolverError` if the solver fails. After Ctrl-C, the
    `KeyboardInterrupt` has a `result`, which is None if there was no tour yet.
    """
    return _prepared("solve", problem, algorithm, keywords).run_to_end(keywords.get("callback"))


@with_each_keyword
def start(
    problem: object, algorithm: Algorithm = DEFAULT_SOLVER, **keywords: Unpack[Keywords]
) -> Search:
    """Begin a search whose steps you take yourself. The arguments are those of `solve`.

    Use it in a `with` statement, and iterate over it. Between two steps, `set` changes its
    parameters. `result` gives the best so far.
    """
    run = _prepared("start", problem, algorithm, keywords, watched=True)
    return Search(run, keywords.get("callback"), keep_alive=(algorithm, keywords))


def _prepared(
    name: str, problem: object, algorithm: Algorithm, keywords: Keywords, watched: bool = False
) -> Headless:
    plan = Request(name, algorithm, keywords).plan(problem, keywords.get("threads"))
    remote = connected(keywords.get("scheduler"))
    plan = plan.for_cluster() if remote else plan
    return Headless(plan, remote=remote, stop=keywords.get("stop"), watched=watched)
