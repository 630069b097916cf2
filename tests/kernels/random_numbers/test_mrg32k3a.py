import json

import numpy as np
import pytest

from gentsp_tui import InputError
from gentsp_tui.kernels.random_numbers.mrg32k3a import open_stream, uniform
from gentsp_tui.model.randomness.seeds import REPORT_SEEDS, parse_seed, random_seed, seed_numbers
from tests.kernels.compiled import draw_below, draw_uniform
from tests.support import DATA

VECTORS = json.loads((DATA / "mrg32k3a-vectors.json").read_text())


def doubles(stream, count):
    draw_uniform(stream, drawn := np.empty(count))
    return drawn.tolist()


def integers(stream, count, bound):
    draw_below(stream, bound, drawn := np.empty(count, np.int64))
    return drawn.tolist()


@pytest.mark.parametrize("vector", VECTORS)
def test_equals_ssj(vector):
    seed, number = REPORT_SEEDS.index(tuple(vector["seed"])), vector["stream"]
    drawn = doubles(open_stream(seed, number), 10_000)
    assert drawn[:5] == vector["first_doubles"]
    assert drawn[-1] == vector["double_10000"]
    assert integers(open_stream(seed, number), 5, 442) == vector["first_ints_0_to_441"]
    assert doubles(open_stream(seed, number, 1), 1) == [vector["substream_1_first_double"]]
    assert uniform(open_stream(seed, number)) == drawn[0]


def test_every_seed_stands_for_six_valid_numbers():
    numbers = [seed_numbers(seed) for seed in [*range(50), 10**30, random_seed()]]
    assert len(set(numbers)) == len(numbers)
    assert all(parse_seed(each) == each for each in numbers)


@pytest.mark.parametrize(
    "seed", ["", "x", "-1", "1,2", 1.5, "0,0,0,1,1,1", "1,1,1,0,0,0", "4294967087,1,1,1,1,1"]
)
def test_bad_seeds_are_refused(seed):
    with pytest.raises(InputError, match="seed"):
        parse_seed(seed)
