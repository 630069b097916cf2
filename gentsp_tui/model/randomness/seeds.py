"""Seeds of the generator MRG32k3a: six numbers, or one that stands for six."""

import hashlib
import operator
import secrets
from collections.abc import Sequence
from typing import SupportsIndex, TypeAlias

from gentsp_tui.model.errors import InputError

Seed: TypeAlias = int | tuple[int, ...]

M1 = 4294967087
M2 = 4294944443
MODULI = (M1, M1, M1, M2, M2, M2)

REPORT_SEEDS = (
    (12345, 12345, 12345, 12345, 12345, 12345),
    (558612258, -374730548, -3634556747, 494424984, 2101494111, 1562156336),
    (2414100246, -2192353346, 32016405, -1574759209, -421346314, 1722074874),
    (-1383507795, 2676590627, 3406863953, -4166754944, -4290596819, 991734359),
    (3230304736, -2034818463, 1304720569, -1822479171, 1442761634, 2559380660),
)
"""These are the seeds of Table 7. The first is SSJ's default."""


def parse_seed(given: str | SupportsIndex | Sequence[int]) -> Seed:
    """Check a seed: a whole number, six of them, or either as text with commas."""
    try:
        if isinstance(given, str):
            numbers = [int(part) for part in given.split(",")]
        else:
            parts = given if hasattr(given, "__len__") else [given]
            numbers = [operator.index(part) for part in parts]  # type: ignore[union-attr]
    except (TypeError, ValueError):
        numbers = []
    if len(numbers) == 1 and numbers[0] >= 0:
        return numbers[0]
    if len(numbers) != 6:
        raise InputError(
            f"a seed is a whole number from 0 up, or six whole numbers with commas, not {given!r}"
        )
    for place, (number, modulus) in enumerate(zip(numbers, MODULI, strict=True), start=1):
        if abs(number) >= modulus:
            raise InputError(f"number {place} of a seed must lie within ±{modulus - 1:,}")
    if not any(numbers[:3]) or not any(numbers[3:]):
        half = "last" if any(numbers[:3]) else "first"
        raise InputError(f"the {half} three numbers of a seed must not all be zero")
    return tuple(numbers)


def seed_numbers(seed: Seed) -> tuple[int, ...]:
    """Return the six numbers of a seed: Table 7's for 0 to 4, and a hash of any higher number."""
    if isinstance(seed, tuple):
        return seed
    if seed < len(REPORT_SEEDS):
        return REPORT_SEEDS[seed]
    digest = hashlib.sha384(f"gentsp seed {seed}".encode()).digest()
    words = [int.from_bytes(digest[8 * place : 8 * place + 8]) for place in range(6)]
    return tuple(1 + word % (modulus - 1) for word, modulus in zip(words, MODULI, strict=True))


def small_seed(seed: Seed) -> int:
    """Give one number below 2³¹, for a generator or a program that takes no other."""
    return (seed if isinstance(seed, int) else sum(n * 31**i for i, n in enumerate(seed))) % 2**31


def random_seed() -> Seed:
    return tuple(1 + secrets.randbelow(modulus - 1) for modulus in MODULI)


def format_seed(seed: Seed) -> str:
    """Write the seed as `--seed` takes it."""
    return ",".join(map(str, seed)) if isinstance(seed, tuple) else str(seed)
