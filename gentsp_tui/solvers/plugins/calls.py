"""How each kind of function is called, and what it may give.

Each of these runs beside the function, perhaps in another process, so it takes and returns plain
values. It does a whole generation's work at once, since a call between processes is slow.
"""

import math
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from functools import partial
from numbers import Real
from time import monotonic
from typing import Any, NamedTuple

import numpy as np

from gentsp_tui.model.arrays import Cities, Reals
from gentsp_tui.model.randomness.seeds import Seed
from gentsp_tui.solvers.plugins.function import LoadedFunction, briefly

_CHECK_SECONDS = 0.001
"""Checking for a stop before every child would cost as much as a quick crossover."""


class Yield(NamedTuple):
    tours: list[Cities]
    is_population: bool
    figures: dict[str, float]
    line: int | None


def begin_search(user: LoadedFunction, seed: Seed, keywords: Mapping[str, Any]) -> None:
    with user.definition.locating_errors():
        user.tours = user.function(user.problem, np.random.default_rng(seed), **keywords)
    if not isinstance(user.tours, Iterator):
        raise user.definition.fault("has to yield its tours, and not return them")


def next_yield(user: LoadedFunction, edits: Mapping[str, Any] | None) -> Yield | None:
    """Take one step of a search, or return None at its end. Its first step takes no edits."""
    tours, user.edits = user.tours, {**user.edits, **(edits or {})}
    with user.definition.locating_errors():
        try:
            if edits is not None and isinstance(tours, Generator) and _can_be_sent_to(tours):
                sent, user.edits = user.edits, {}
                given = tours.send(sent)
            else:
                given = next(tours)
        except StopIteration:
            return None
        frame = getattr(tours, "gi_frame", None)
        own = frame is not None and frame.f_code.co_filename == user.definition.file
        line, figures = frame.f_lineno if frame and own else None, {}
        if isinstance(given, tuple | list) and len(given) == 2 and isinstance(given[1], Mapping):
            given, figures = given[0], _figures(user, given[1], line)
        elif isinstance(given, tuple) and len(given) == 2 and _is_tour_and_number(*given):
            what = 'gave a tour and a number: yield the tour alone, or with {"name": number}'
            raise user.definition.fault(what, line)
        several = _holds_tours(given)
        found = [user.tour(each, line, strict=True) for each in (given if several else [given])]
    return Yield(found, several, figures, line)


def compact(tours: Cities) -> Cities:
    """Sending a generation to another process and back takes longer than crossing it."""
    return tours.astype(np.uint16) if tours.shape[1] <= 2**16 else tours


def cross(
    user: LoadedFunction,
    parents: Cities,
    pool: list[int],
    copy_probability: float,
    seed: Sequence[int],
    keywords: Mapping[str, Any],
) -> tuple[Cities, Cities]:
    """Return as many children as the pool has members, and the two parents of each.

    A copy has -1 for a father. Both children of a crossover count, where there is room for both.
    """
    rng, count, size = np.random.default_rng(seed), len(pool), user.problem.size
    children, births = np.empty((count + 1, size), np.int32), list[tuple[int, int]]()
    below, rows, shape = _whole_numbers_below(count, rng), list(parents.astype(np.int32)), (size,)
    next_check = 0.0
    function, problem, random = partial(user.function, **keywords), user.problem, rng.random
    with user.definition.locating_errors():
        while (place := len(births)) < count:
            mother, father = pool[below()], pool[below()]
            if random() < copy_probability:
                children[place] = rows[mother]
                births.append((mother, -1))
                continue
            if monotonic() > next_check:
                user.check()
                next_check = monotonic() + _CHECK_SECONDS
            given = function(problem, rows[mother].copy(), rows[father].copy(), rng)
            if type(given) is np.ndarray and given.shape == shape and given.dtype.kind in "iu":
                children[place] = given  # All the children are checked at once, below.
                births.append((mother, father))
                continue
            for child in given if _holds_tours(given) and len(given) == 2 else [given]:
                children[len(births)] = user.tour(child)
                births.append((mother, father))
    _check_all(user, children[:count])
    return compact(children[:count]), np.array(births[:count])


def mutate(
    user: LoadedFunction, tours: Cities, seeds: Sequence[Sequence[int]], keywords: Mapping[str, Any]
) -> Cities:
    with user.definition.locating_errors():
        for tour, seed in zip(tours, seeds, strict=True):
            user.check()
            rng = np.random.default_rng(seed)
            tour[:] = user.tour(user.function(user.problem, tour.copy(), rng, **keywords))
    return tours


def select(
    user: LoadedFunction,
    lengths: Reals,
    count: int,
    seed: Sequence[int],
    keywords: Mapping[str, Any],
) -> Cities:
    size = len(lengths)
    with user.definition.locating_errors():
        given = user.function(lengths, count, np.random.default_rng(seed), **keywords)
        chosen = np.asarray(given)
    whole = chosen.shape == (count,) and chosen.dtype.kind in "iu"
    if not (whole and chosen.min() >= 0 and chosen.max() < size):
        wanted = f"{count:,} indexes from 0 to {size - 1:,}"
        raise user.definition.fault(f"has to return {wanted}, not {briefly(given)}")
    return chosen.astype(np.int32)


def steer(user: LoadedFunction, step: object, keywords: Mapping[str, Any]) -> dict[str, Any] | str:
    """Return a policy's edits, or else what it gave in their place."""
    with user.definition.locating_errors():
        changes = user.function(step, **keywords)
        if not isinstance(changes, Mapping | None):
            return briefly(changes)
        return {str(name): _plain(user, value) for name, value in (changes or {}).items()}


def _plain(user: LoadedFunction, value: object) -> object:
    """An object of the user's own classes cannot leave their process."""
    value = value.item() if isinstance(value, np.generic) else value
    return value if user.in_memory or type(value) in (bool, int, float, str) else briefly(value)


def _can_be_sent_to(tours: object) -> bool:
    """A generator that yields from a plain iterator would pass the edits on to that, and fail."""
    inner = getattr(tours, "gi_yieldfrom", None)
    return hasattr(tours, "send") and (inner is None or _can_be_sent_to(inner))


def _is_tour_and_number(first: Any, second: Any) -> bool:
    return isinstance(first, np.ndarray | list | tuple) and isinstance(second, Real)


def _holds_tours(given: Any) -> bool:
    if isinstance(given, np.ndarray):
        return given.ndim == 2 and len(given) > 0
    is_list = isinstance(given, list | tuple) and len(given) > 0
    return (
        is_list
        and isinstance(given[0], np.ndarray | list | tuple | range)
        and np.ndim(given[0]) > 0
    )


def _figures(user: LoadedFunction, given: Mapping[Any, Any], line: int | None) -> dict[str, float]:
    """A figure that is None or not finite is left out of its chart."""
    for name, value in given.items():
        if not (isinstance(name, str) and isinstance(value, Real | np.bool_ | None)):
            what = f"gave the figure {briefly(name)}: {briefly(value)}, and not a name and a number"
            raise user.definition.fault(what, line)
    known = {str(name): float(value) for name, value in given.items() if value is not None}
    return {name: value for name, value in known.items() if math.isfinite(value)}


def _check_all(user: LoadedFunction, tours: Cities) -> None:
    """Sorting all the tours at once is quicker than a check of each. A check then says why."""
    wrong = (np.sort(tours, axis=1) != np.arange(tours.shape[1], dtype=np.int32)).any(axis=1)
    for tour in tours[wrong]:
        user.tour(tour)


def _whole_numbers_below(count: int, rng: "np.random.Generator") -> Callable[[], int]:
    """Make a function that draws as `rng.integers(count)` does, in a quarter of the time.

    This is Lemire's method (2019), on the generator's own 32-bit numbers. It has to match
    NumPy's draws, for the tours that release 0.3.0 gave for a seed depend on those.
    """
    interface = rng.bit_generator.ctypes
    draw, state, least = interface.next_uint32, interface.state, 2**32 % count

    def below() -> int:
        while (product := draw(state) * count) & 0xFFFFFFFF < least:
            pass
        return int(product >> 32)

    return below
