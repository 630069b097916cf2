"""The map of a solution. As SVG it holds the routes too, which can be read back."""

import re

import numpy as np

from gentsp_tui.formats.pictures.files import Picture, write_picture
from gentsp_tui.formats.pictures.maps import itinerary_scene
from gentsp_tui.model.routing.evaluation import Evaluation

TOUR_IN_SVG = re.compile(r'<metadata id="tour">([\d ]*)</metadata>')


def solution_picture(evaluation: Evaluation, solver: str = "") -> Picture:
    heading = " · ".join(filter(None, [solver, evaluation.problem.name]))
    return Picture(heading, itinerary_scene(evaluation))


def write_svg(evaluation: Evaluation, solver: str = "") -> str:
    svg = write_picture(solution_picture(evaluation, solver), ".svg").decode()
    return with_routes(svg, evaluation)


def with_routes(svg: str, evaluation: Evaluation) -> str:
    return svg.replace("</title>", f"</title>\n{routes_metadata(evaluation)}", 1)


def routes_metadata(evaluation: Evaluation) -> str:
    cities = " ".join(map(str, np.concatenate(evaluation.solution.routes).tolist()))
    return f'<metadata id="tour">{cities}</metadata>'
