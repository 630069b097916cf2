"""A plan as a list of names or of numbers."""

import re
from collections.abc import Sequence

import numpy as np

from gentsp_tui.formats.tours.reading.matching import Warn, matched
from gentsp_tui.formats.tsplib.syntax import Entry
from gentsp_tui.formats.tsplib.tours import first_tour
from gentsp_tui.model.arrays import Integers
from gentsp_tui.model.cities.identity import Stop
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.solutions.earlier.matched import Matched
from gentsp_tui.model.solutions.given import as_solution
from gentsp_tui.model.text import quoted

_HEADINGS = re.compile(r"\A(?:[^\d\n]*\n){1,10}")


def read_list(text: str, problem: Problem, warn: Warn) -> Matched:
    if (named := _by_names(text, problem, warn)) is not None:
        return named
    if problem.reduces_to_a_tour:
        numbers = _bare_numbers(text, problem.size - len(problem.constraints.skip), warn)
    else:
        numbers = Entry(1, re.sub(r"->|→|[,;\[\]()]", " ", text)).whole_numbers()
        numbers = numbers[numbers != -1]
    ids = problem.origin.ids
    # A list that has a 0, where no stop has that id, holds indexes.
    if ids is None or (0 in numbers and 0 not in ids):
        return by_node_numbers(numbers, problem)
    rows = np.arange(problem.size) + (0 not in numbers)
    all_the_rows = np.isin(rows, numbers).all() and np.isin(numbers, rows).all()
    known = np.isin(numbers, ids)
    are_ids = known.all() or (2 * known.sum() > len(numbers) and not all_the_rows)
    if 2 * known.sum() > len(numbers) and np.isin(numbers, rows).all() and (ids != rows).any():
        ways = ["the stops' ids", "the rows, from the first"]
        taken, other = ways if are_ids else ways[::-1]
        warn(f"took the numbers for {taken}, and not for {other}")
    return _by_ids(numbers, ids, problem) if are_ids else by_node_numbers(numbers, problem)


def by_node_numbers(numbers: Integers, problem: Problem, vehicles: Sequence[str] = ()) -> Matched:
    """Nodes count from 1, unless their file numbers them or the list has a 0. -1 ends a route."""
    own = problem.origin.numbers
    if own is not None and (0 in own or 0 not in numbers):
        return _by_ids(numbers, own, problem, vehicles)
    return Matched(
        as_solution(problem, _routes(numbers, vehicles), int(0 not in numbers), vehicles)
    )


def _routes(numbers: Integers, vehicles: Sequence[str]) -> list[Integers]:
    routes = [each[each != -1] for each in np.split(numbers, np.flatnonzero(numbers == -1))]
    routes = [each for each in routes if len(each)] or routes[:1]
    if vehicles and len(routes) != len(vehicles):
        raise InputError(f"it has {len(routes):,} routes, and names {len(vehicles):,} vehicles")
    return routes


def _by_ids(
    numbers: Integers, ids: Integers, problem: Problem, vehicles: Sequence[str] = ()
) -> Matched:
    routes, order = _routes(numbers, vehicles), np.argsort(ids)
    known = np.isin(numbers := np.concatenate(routes), ids)
    gone = [str(Stop(id=str(number))) for number in dict.fromkeys(numbers[~known].tolist())]
    if gone and not known.any():
        raise InputError(f"the problem has none of its stops, such as {gone[0]}")
    cities = [
        order[np.searchsorted(ids, each[np.isin(each, ids)], sorter=order)] for each in routes
    ]
    return Matched(as_solution(problem, cities, vehicles=vehicles), gone)


def _by_names(text: str, problem: Problem, warn: Warn) -> Matched | None:
    """The names stand one to a line, or have arrows between them as GenTSP prints them."""
    known = set(problem.names or ())
    if all(name.isdecimal() or not name for name in known):
        return None
    names = [name.strip() for name in re.split("\n|→|->", text) if name.strip()]
    names = [name if name in known else re.sub(r"^\d+[,;.\t] *", "", name) for name in names]
    if not names or 2 * sum(name in known for name in names) < len(names):
        return None
    if names[0] not in known and names[0] not in names[1:]:
        warn(f"took {quoted(names.pop(0))} for a heading, as no stop is called so")
    stops = [Stop(name=name) for name in problem.names or ()]
    return matched(problem, [[Stop(name=name) for name in names]], stops, warn)


def _bare_numbers(text: str, size: int, warn: Warn) -> Integers:
    """They may stand under a heading; or, as Concorde writes, after their count or as edges."""
    bare = _HEADINGS.sub(
        lambda top: "\n" * top[0].count("\n"),
        re.sub(r"(?m)^[ \t]*#.*|EOF|(?:np\.)?array|dtype=\w+|^Route for vehicle 0:", "", text),
    )
    numbers = first_tour(Entry(1, re.sub(r"->|→|[,;\[\]()\"]", " ", bare)).whole_numbers(), warn)
    numbered = numbers[len(numbers) % 2 :]  # With each stop's own number, and pandas' heading 0.
    if (
        size > 2
        and len(numbered) in (2 * size, 2 * size + 2)
        and (np.diff(numbered[::2]) == 1).all()
    ):
        return np.array(numbered[1::2])
    if len(numbers) == 2 + 3 * size and numbers[0] == numbers[1] == size:
        origins, destinations, _ = numbers[2:].reshape(-1, 3).T
        if np.array_equal(np.roll(origins, -1), destinations):
            return np.array(origins)
    # After a count come all the cities, from 0 or from 1, which a plan with a stop too many lacks.
    counted = len(numbers) > size and numbers[0] == size and np.isin([0, size], numbers[1:]).any()
    closes = len(numbers) == size + 1 and numbers[-1] == size
    first_line, _, rest = bare.strip().partition("\n")
    count_alone = first_line.strip().isdecimal() and rest.count("\n") < size - 1
    return numbers[1:] if counted and (not closes or count_alone) else numbers
