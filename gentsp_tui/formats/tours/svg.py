"""The map of a solution. As SVG it holds the routes too, which can be read back."""

import re
from html import escape

import numpy as np

from gentsp_tui.formats.pictures.files import Picture, write_picture
from gentsp_tui.formats.pictures.maps import itinerary_scene
from gentsp_tui.formats.tables.columns.own_columns import identity_columns, own_columns
from gentsp_tui.formats.tables.sheet import cell_at
from gentsp_tui.formats.text.tabulating import write_csv
from gentsp_tui.formats.tours.itinerary import INDEX_COLUMN, SALESMAN_COLUMN, VEHICLE_COLUMN
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.text import joined_by_dots

TOUR_IN_SVG = re.compile(r'<metadata id="tour">([\d ]*)</metadata>')
STOPS_IN_SVG = re.compile(r'<metadata id="stops">([^<]*)</metadata>')
_MOST_DESCRIBED = 20_000
"""With more cities, the table would be most of the file."""


def solution_picture(evaluation: Evaluation, solver: str = "") -> Picture:
    heading = joined_by_dots(solver, evaluation.problem.name)
    return Picture(heading, itinerary_scene(evaluation))


def write_svg(evaluation: Evaluation, solver: str = "") -> str:
    svg = write_picture(solution_picture(evaluation, solver), ".svg").decode()
    return with_routes(svg, evaluation)


def with_routes(svg: str, evaluation: Evaluation) -> str:
    return svg.replace("</title>", f"</title>\n{routes_metadata(evaluation)}", 1)


def routes_metadata(evaluation: Evaluation) -> str:
    """Give the cities' indexes, and a table of the ids, names and coordinates behind them."""
    problem, routes = evaluation.problem, evaluation.solution.routes
    cities = " ".join(map(str, np.concatenate(routes).tolist()))
    indexes = f'<metadata id="tour">{cities}</metadata>'
    named = bool(evaluation.solution.vehicles)
    columns = [] if problem.size > _MOST_DESCRIBED else list(identity_columns(problem).values())
    if not (columns or named):
        return indexes
    own_rows = own_columns(problem)[1]
    rows = (
        [
            number,
            *[evaluation.name_of(number - 1)] * named,
            city,
            *(cell_at(own_rows[city], place) for _, place in columns),
        ]
        for number, route in enumerate(routes, 1)
        for city in route.tolist()
    )
    header = [
        SALESMAN_COLUMN,
        *[VEHICLE_COLUMN] * named,
        INDEX_COLUMN,
        *(heading for heading, _ in columns),
    ]
    table = write_csv(header, rows).removeprefix("\ufeff")
    return f'{indexes}\n<metadata id="stops">{escape(table, quote=False)}</metadata>'
