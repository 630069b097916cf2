"""Tours that are read back from SVG."""

import json

from tests.support import DATA, gentsp


def test_an_svg_of_today_and_one_of_0_3_0_read_back(capsys):
    solved = json.loads(gentsp(capsys, "solve", "tsp22", "-a", "nearest", "--json", "-oa.svg")[1])
    for file, length in (("a.svg", solved["length"]), (DATA / "tsp22-by-0.3.0.svg", 278)):
        assert json.loads(gentsp(capsys, "length", "tsp22", file, "--json")[1])["length"] == length
