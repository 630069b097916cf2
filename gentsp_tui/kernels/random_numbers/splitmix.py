"""Sharing tasks out among threads, each task with random numbers of its own.

Threads take tickets from one counter until none is left. A task's numbers depend only on its
ticket and on a key made from the seed and the step, so it does not matter which thread took it.
"""

import hashlib
from typing import Any, TypeAlias

import numpy as np
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from gentsp_tui.kernels.compiler.jit import inline
from gentsp_tui.model.arrays import Integers

Dice: TypeAlias = NDArray[np.uint64]
"""The one word of state of a SplitMix generator (Steele, Lea and Flood, 2014)."""

_GAMMA = np.uint64(0x9E3779B97F4A7C15)
_FIRST, _SECOND = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)
_LINE = 16
"""Words to leave around what one thread writes, so that no other shares its cache line."""


def make_counters(count: int = 1) -> Integers:
    return np.zeros(count + 2 * _LINE, np.int64)[_LINE:-_LINE]


def make_dice() -> Dice:
    return make_counters().view(np.uint64)


def make_key(seed: tuple[int, ...], turn: int) -> int:
    return int.from_bytes(hashlib.blake2b(repr((seed, turn)).encode(), digest_size=4).digest()) >> 1


def shuffled(count: int, key: int) -> Integers:
    """The numbers below `count`, in an order that no version of NumPy changes."""
    return np.argsort(scramble(np.arange(count) - (key << 32)))


@intrinsic  # type: ignore[untyped-decorator]
def _fetch_and_add(_: Any, counter: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(signature.args[0])(context, builder, arguments[0])
        return builder.atomic_rmw(
            "add", array.data, context.get_constant(types.int64, 1), "acq_rel"
        )

    return types.int64(counter), generate


@inline
def take_ticket(counter: Integers) -> int:
    return int(_fetch_and_add(counter))


@inline
def scramble(number: Any) -> np.uint64:
    word = np.uint64(number)
    word = (word ^ (word >> np.uint64(30))) * _FIRST
    word = (word ^ (word >> np.uint64(27))) * _SECOND
    return word ^ (word >> np.uint64(31))


@inline
def seed_dice(dice: Dice, key: int, ticket: int) -> None:
    dice[0] = scramble((key << 32) + ticket)


@inline
def roll(dice: Dice, bound: int) -> int:
    """A whole number from 0 to `bound` - 1."""
    dice[0] += _GAMMA
    return int(np.int64(scramble(dice[0]) >> np.uint64(33)) * bound >> 31)
