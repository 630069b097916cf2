"""Every solver, by name. A line here gives a solver its flags, its form and its charts."""

from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Any

from gentsp_tui.model.errors import InputError, unknown
from gentsp_tui.solvers.plugins.code import CODE_FORM, is_code

if TYPE_CHECKING:
    from gentsp_tui.solvers.base import Solver

_CLASSICS = "gentsp_tui.solvers.classics"

SOLVERS = {
    "auto": "gentsp_tui.solvers.auto.tours:Automatic",
    "lk": "gentsp_tui.solvers.search.lk.solver:LinKernighan",
    "eax": "gentsp_tui.solvers.search.eax.solver:EdgeAssembly",
    "exact": "gentsp_tui.solvers.exact.solver:Exact",
    "ruin": "gentsp_tui.solvers.routing.solver:RuinAndRecreate",
    "elastic": "gentsp_tui.solvers.elastic.network:ElasticNetwork",
    "genetic": "gentsp_tui.solvers.genetic.algorithm:GeneticAlgorithm",
    "insertion": "gentsp_tui.solvers.construction.multistart:StochasticInsertion",
    "farthest": "gentsp_tui.solvers.construction.multistart:FarthestInsertion",
    "geni": "gentsp_tui.solvers.construction.multistart:Geni",
    "multistart": "gentsp_tui.solvers.construction.multistart:MultiStart",
    "grasp": "gentsp_tui.solvers.construction.multistart:Grasp",
    "random": "gentsp_tui.solvers.construction.multistart:RandomPermutation",
    "nearest": f"{_CLASSICS}.paths:NearestNeighbour",
    "greedy": f"{_CLASSICS}.paths:GreedyEdges",
    "savings": f"{_CLASSICS}.paths:Savings",
    "cheapest": f"{_CLASSICS}.cheapest:CheapestInsertion",
    "curve": f"{_CLASSICS}.paths:SpaceFillingCurve",
    "double-tree": f"{_CLASSICS}.trees:DoubleTree",
    "christofides": f"{_CLASSICS}.trees:Christofides",
    "2-opt": f"{_CLASSICS}.local_search:TwoOpt",
    "or-opt": f"{_CLASSICS}.local_search:OrOpt",
    "3-opt": f"{_CLASSICS}.local_search:ThreeOpt",
    "annealing": f"{_CLASSICS}.annealing:Annealing",
    "ants": f"{_CLASSICS}.ants:Ants",
    "kohonen": f"{_CLASSICS}.kohonen:Kohonen",
}
"""The values are paths and not classes, so that the names can be listed without any import."""

DEFAULT_SOLVER = "auto"


def solver_named(name: str) -> "type[Solver[Any]]":
    if is_code(name):
        from gentsp_tui.solvers.plugins.solver import solver_of

        return solver_of(name)
    if ".py" in name:
        raise InputError(f"name a solver of your own as {CODE_FORM}, not {name!r}")
    if name not in SOLVERS:
        raise unknown("algorithm", name, SOLVERS)
    return _imported(SOLVERS[name])


@cache
def _imported(path: str) -> "type[Solver[Any]]":
    module, _, attribute = path.partition(":")
    solver: type[Solver[Any]] = getattr(import_module(module), attribute)
    return solver
