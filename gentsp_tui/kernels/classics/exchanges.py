"""The whole neighbourhoods of 2-opt, Or-opt and 3-opt, with no lists of near cities.

A move cuts the tour after the place `base`, and `first` and `second` places further on. That gives
two stretches and the rest. It may reverse either stretch, and swap the two.
"""

from gentsp_tui.kernels.compiler.jit import helper, inline, kernel
from gentsp_tui.kernels.costs import Costs, cost
from gentsp_tui.model.arrays import Cities, Flags, Integers

TWO_OPT, OR_OPT, THREE_OPT = range(3)
GAIN, BASE, FIRST, SECOND, CHANGES = range(5)
"""These index the fields of a move."""
REVERSE_FIRST, REVERSE_SECOND, SWAP = 1, 2, 4
"""These are the bits of a move's `CHANGES`."""
_LONGEST_STRETCH = 3


@inline
def _offer(move: Integers, gain: int, base: int, first: int, second: int, changes: int) -> None:
    if gain > move[GAIN]:
        move[GAIN], move[BASE], move[FIRST], move[SECOND] = gain, base, first, second
        move[CHANGES] = changes


@helper
def _try_two_opt(costs: Costs, twice: Cities, base: int, move: Integers) -> None:
    a, b = twice[base], twice[base + 1]
    for first in range(2, costs.size - 1):
        c, d = twice[base + first], twice[base + first + 1]
        gain = cost(costs, a, b) + cost(costs, c, d) - cost(costs, a, c) - cost(costs, b, d)
        _offer(move, gain, base, first, first, REVERSE_FIRST)


@helper
def _try_three_cuts(
    costs: Costs, twice: Cities, base: int, first: int, second: int, any_way: bool, move: Integers
) -> None:
    """Try rearranging the stretches b…c and d…e. Without `any_way`, try only Or-opt's moves."""
    a, b = twice[base], twice[base + 1]
    c, d = twice[base + first], twice[base + first + 1]
    e, f = twice[base + second], twice[base + second + 1]
    cut = cost(costs, a, b) + cost(costs, c, d) + cost(costs, e, f)
    ad, eb, cf, bf = cost(costs, a, d), cost(costs, e, b), cost(costs, c, f), cost(costs, b, f)
    _offer(move, cut - ad - eb - cf, base, first, second, SWAP)
    _offer(move, cut - ad - cost(costs, e, c) - bf, base, first, second, SWAP + REVERSE_FIRST)
    if any_way:
        gain = cut - cost(costs, a, e) - cost(costs, d, b) - cf
        _offer(move, gain, base, first, second, SWAP + REVERSE_SECOND)
        gain = cut - cost(costs, a, c) - eb - cost(costs, d, f)
        _offer(move, gain, base, first, second, REVERSE_FIRST + REVERSE_SECOND)


@helper
def _try_three_opt(costs: Costs, twice: Cities, base: int, best: bool, move: Integers) -> None:
    """Try the 3-opt moves that cut the tour after `base`.

    A move that gains replaces some edge by a shorter one at one of its ends (Lin, 1965). So it is
    enough to try the second cuts that such an edge leads to, each with every third cut.
    """
    a, b = twice[base], twice[base + 1]
    for one in range(1, costs.size):
        c, d = twice[base + one], twice[base + one + 1]
        shortest = min(cost(costs, a, c), cost(costs, a, d), cost(costs, b, c), cost(costs, b, d))
        if shortest < cost(costs, a, b):
            for other in range(1, costs.size):
                if other != one:
                    _try_three_cuts(
                        costs, twice, base, min(one, other), max(one, other), True, move
                    )
            if move[GAIN] and not best:
                return


@kernel
def find_move(
    costs: Costs, twice: Cities, kind: int, best: bool, move: Integers, cancel: Flags
) -> None:
    """Find the `best` move of all, or else one at the first edge that has any.

    The move's gain is 0 if there is none. `twice` is the tour twice over, so that no place has to
    wrap round.
    """
    move[GAIN] = 0
    for base in range(costs.size):
        if cancel[0] or (move[GAIN] and not best):
            return
        if kind == OR_OPT:
            for first in range(1, min(_LONGEST_STRETCH, costs.size - 3) + 1):
                for second in range(first + 1, costs.size):
                    _try_three_cuts(costs, twice, base, first, second, False, move)
        else:
            _try_two_opt(costs, twice, base, move)
        if kind == THREE_OPT and (best or not move[GAIN]):
            _try_three_opt(costs, twice, base, best, move)
