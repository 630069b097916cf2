"""Links to a phone's navigation."""

import pytest

from gentsp_tui import read_problem
from gentsp_tui.formats.geo.links import Navigation
from gentsp_tui.roads.travel import as_asked
from tests.roads.osrm_server import running_server, write_stops
from tests.support import evaluated


@pytest.mark.parametrize(
    ("profile", "mode"), [("car", "driving"), ("bicycle", "bicycling"), ("foot", "walking")]
)
def test_a_link_names_the_way_of_travel(profile, mode):
    write_stops(6)
    with running_server() as server:
        problem = as_asked(read_problem("stops.csv"), roads=server.url, profile=profile)
    route = evaluated(problem, range(6)).routes[0]
    assert Navigation(problem, route).link([1, 2]).endswith(f"&travelmode={mode}")
