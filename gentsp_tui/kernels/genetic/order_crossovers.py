"""The crossovers that treat a tour as a sequence. They are compiled only for those who ask.

OX is by Davis (1985), PMX by Goldberg and Lingle (1985), and CX by Oliver and others (1987).
"""

from gentsp_tui.kernels.compiler.jit import helper, kernel
from gentsp_tui.kernels.random_numbers.mrg32k3a import Stream, below, uniform
from gentsp_tui.kernels.tours import after, copy_cities, locate
from gentsp_tui.model.arrays import Cities, Cities2D

CROSSOVERS = ("ox", "pmx", "cx")
_OX, _PMX, _CX = range(3)


@helper
def order_crossover(father: Cities, first: int, last: int, place: Cities, child: Cities) -> None:
    """Do OX. `child` starts as the mother, and `place` tells where she has each city.

    Her stretch from `first` to `last` stays. The other cities follow it, in the father's order.
    """
    source = target = last
    for _ in range(len(child)):
        source = after(source, len(child))
        if not first <= place[father[source]] <= last:
            target = after(target, len(child))
            child[target] = father[source]


@helper
def mapped_crossover(father: Cities, first: int, last: int, place: Cities, child: Cities) -> None:
    """Do PMX. The mother's stretch stays, and the other places get the father's cities.

    A city that the stretch already holds is replaced by the father's city at its place there.
    """
    for target in range(len(child)):
        if not first <= target <= last:
            city = father[target]
            while first <= place[city] <= last:
                city = father[place[city]]
            child[target] = city


@helper
def cycle_crossover(father: Cities, place: Cities, child: Cities) -> None:
    """Do CX. Places form cycles with the same cities in both parents, who supply them in turn."""
    from_father = True
    for start in range(len(child)):
        if child[start] != father[start] and place[father[start]] >= 0:
            from_father, target = not from_father, start
            while place[father[target]] >= 0:
                onward, place[father[target]] = place[father[target]], -1
                if from_father:
                    child[target] = father[target]
                target = onward


@kernel
def cross_in_order(
    kind: int,
    copy_probability: float,
    parents: Cities2D,
    pool: Cities,
    children: Cities2D,
    births: Cities2D,
    place: Cities,
    stream: Stream,
) -> None:
    """Make the children. Each row of `births` gets the parents' ranks and the stretch's ends."""
    for index in range(len(children)):
        child, mother, father = children[index], pool[below(stream, len(pool))], -1
        copy_cities(parents[mother], child)
        one, other = below(stream, len(child)), below(stream, len(child))
        first, last = min(one, other), max(one, other)
        if uniform(stream) >= copy_probability:
            father = pool[below(stream, len(pool))]
            locate(child, place)
            if kind == _OX:
                order_crossover(parents[father], first, last, place, child)
            elif kind == _PMX:
                mapped_crossover(parents[father], first, last, place, child)
            else:
                cycle_crossover(parents[father], place, child)
        births[index, 0], births[index, 1] = mother, father
        births[index, 2], births[index, 3] = first, last
