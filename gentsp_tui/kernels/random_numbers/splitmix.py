"""SplitMix (Steele, Lea and Flood, 2014): random numbers of its own for each task.

They depend only on the task's number and on a key made from the seed and the step, so it does not
matter which thread takes the task.
"""

import hashlib
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from gentsp_tui.kernels.compiler.jit import inline
from gentsp_tui.kernels.work_queue import make_counters
from gentsp_tui.model.arrays import Integers

RandomState: TypeAlias = NDArray[np.uint64]
"""The one word of state of a SplitMix generator."""

_GAMMA = np.uint64(0x9E3779B97F4A7C15)
_FIRST, _SECOND = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)


def make_rng() -> RandomState:
    return make_counters().view(np.uint64)


def make_key(seed: tuple[int, ...], turn: int) -> int:
    return int.from_bytes(hashlib.blake2b(repr((seed, turn)).encode(), digest_size=4).digest()) >> 1


def shuffled(count: int, key: int) -> Integers:
    """List the numbers below `count`, in a random order that no version of NumPy changes."""
    return np.argsort(mix64(np.arange(count) - (key << 32)))


@inline
def mix64(number: Any) -> np.uint64:
    word = np.uint64(number)
    word = (word ^ (word >> np.uint64(30))) * _FIRST
    word = (word ^ (word >> np.uint64(27))) * _SECOND
    return word ^ (word >> np.uint64(31))


@inline
def seed_rng(rng: RandomState, key: int, task: int) -> None:
    rng[0] = mix64((key << 32) + task)


@inline
def random_below(rng: RandomState, bound: int) -> int:
    """Draw a whole number from 0 to `bound` - 1."""
    rng[0] += _GAMMA
    return int(np.int64(mix64(rng[0]) >> np.uint64(33)) * bound >> 31)


@inline
def random_share(rng: RandomState) -> float:
    """Draw a number that is at least 0 and less than 1."""
    rng[0] += _GAMMA
    return float(np.int64(mix64(rng[0]) >> np.uint64(11))) * 2.0**-53
