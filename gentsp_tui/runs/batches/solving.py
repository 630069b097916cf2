"""Solving one problem of a batch, so that any fault is that problem's alone."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.validation.resources import available_threads
from gentsp_tui.runs.batches.in_order import Pool, Work
from gentsp_tui.runs.batches.pools import Cores, OnCluster, OwnThread
from gentsp_tui.runs.headless import Headless
from gentsp_tui.runs.plan import Plan
from gentsp_tui.runs.python.arguments import Request
from gentsp_tui.runs.result import Result, SolverError
from gentsp_tui.runs.stopping.rules import Flag
from gentsp_tui.solvers.plugins.code import code_among, is_in_memory

_MOST_AXES = 3


class Item(NamedTuple):
    problem: object
    own: Mapping[str, Any]
    """These keywords are for this problem alone."""


class Failure(NamedTuple):
    why: str
    is_bad_input: bool = True


def plan_of(request: Request, item: Item) -> Plan:
    """A square array is a matrix, unless it could be points and has more than 0 on its diagonal."""
    problem = item.problem
    if isinstance(problem, np.ndarray) and problem.shape == (problem.shape[:1] * 2 or None):
        hollow = request.given["metric"] is None and not problem.diagonal().any()
        if request.given["columns"] is None and (len(problem) > _MOST_AXES or hollow):
            problem = Problem.from_matrix(problem)
    return request.plan(problem, threads=1, **item.own)


def solve_item(request: Request, item: Item, stop: Flag | None) -> Result | Failure:
    try:
        return Headless(plan_of(request, item), stop=stop).run_to_end(request.given["callback"])
    except InputError as error:
        return Failure(str(error))
    except SolverError as error:
        return Failure(str(error), is_bad_input=False)
    except MemoryError:
        return Failure("out of memory", is_bad_input=False)


def pool_for(work: Work, request: Request, scheduler: str | None, stop: Flag | None) -> Pool:
    """A function that was handed to us cannot be sent elsewhere, and is called on one thread."""
    code = code_among(
        [request.algorithm, request.policy, *request.parameters.model_dump().values()]
    )
    stays = request.given["callback"] is not None or any(map(is_in_memory, code))
    if scheduler is not None:
        if stays:
            raise InputError(
                "a cluster cannot call a function of this program: name it as FILE.py:NAME"
            )
        return OnCluster(work, scheduler)
    count = 1 if stays else request.given["threads"] or available_threads()
    return OwnThread(work, stop) if count == 1 else Cores(work, count)
