"""Generated drilling boards, where many edges tie. Each function gives whole coordinates."""

import numpy as np


def rows(size, seed):
    """The two rows of pins of many chips, lying either way on a coarse grid."""
    random, holes = np.random.default_rng(seed), {}
    side = int(4 * size**0.5)
    while len(holes) < size:
        corner, pins = random.integers(0, side, 2), random.choice([4, 7, 8, 10, 14, 20])
        chip = np.array([(pin, 3 * row) for row in range(2) for pin in range(pins)])
        holes |= dict.fromkeys(map(tuple, corner + chip[:, :: random.choice([1, -1])]))
    return 100 * np.array(list(holes)[:size])


def clusters(size, seed):
    """Tight rows and blocks of holes, far apart."""
    random, holes = np.random.default_rng(seed), {}
    while len(holes) < size:
        corner = 40 * random.integers(0, 12, 2)
        length, width = random.integers(5, 6 + int(size**0.5)), random.integers(1, 5)
        block = np.array([(x, y) for x in range(length) for y in range(width)])
        holes |= dict.fromkeys(map(tuple, corner + block[:, :: random.choice([1, -1])]))
    return 12 * np.array(list(holes)[:size])


def lattice(size, seed, kept=0.9):
    """A square grid with holes at random."""
    side = int((size / kept) ** 0.5) + 1
    kept = np.sort(np.random.default_rng(seed).choice(side * side, size, replace=False))
    return 100 * np.column_stack(np.divmod(kept, side))


def connectors(size, seed):
    """Dense blocks and long rows of unlike pitches, far apart, with a few lone holes.

    A tour can pass between the blocks in many ways that are nearly as long.
    """
    random, holes, taken = np.random.default_rng(seed), [], []
    side = random.uniform(35, 60) * size**0.5
    holes += random.uniform(0, side, (random.integers(0, 12), 2)).tolist()
    while len(holes) < size:
        pitch = random.choice([6.3, 11.8, 12.7], 2)
        shape = random.integers(20, 100), random.choice([1, 1, 2, 2, 3, 4])
        block = (np.indices(shape).reshape(2, -1).T * pitch)[:, :: random.choice([1, -1])]
        block += random.uniform(0, side, 2)
        low, high = block.min(axis=0), block.max(axis=0)
        if all((low > above + 25).any() or (high < below - 25).any() for below, above in taken):
            taken.append((low, high))
            holes += block.tolist()
    return np.rint(holes[:size]).astype(int)
