"""The parameters of the elastic network: Table 2. Distances are normalised."""

from typing import Literal

from gentsp_tui.solvers.local_search import TwoOpt, max_moves_parameter, two_opt_parameter
from gentsp_tui.solvers.parameters import Parameters, parameter


class ElasticParameters(Parameters):
    method: Literal["report", "scaled"] = parameter(
        "report",
        "Method",
        "report takes small steps; scaled solves for the ring's balance, and suits large problems.",
        live=False,
    )
    ring_size: float = parameter(
        2.5, "Ring size", "Ring points for each city.", symbol="θ", live=False, ge=1, le=100
    )
    ring_radius: float = parameter(
        0.8,
        "Ring radius",
        "The first ring's radius, as a share of half the map's side. At 1 the ring spans it.",
        symbol="ρ",
        live=False,
        ge=0,
        le=1,
    )
    alpha: float = parameter(
        0.2,
        "Attraction",
        "How hard the cities pull the ring. The scaled method does not use it.",
        symbol="α",
        ge=0,
    )
    beta: float = parameter(
        2.0,
        "Tension",
        "How hard the ring holds together. The scaled method multiplies it by √n.",
        symbol="β",
        ge=0,
    )
    k_start: float = parameter(
        0.2,
        "First K",
        "How far a city's pull reaches at first.",
        symbol="K₀",
        live=False,
        ge=1e-9,
        le=100,
    )
    k_min: float = parameter(
        0.02,
        "Last K",
        "The run ends when K falls below this. The scaled method divides it by √n.",
        symbol="Kmin",
        ge=1e-9,
        le=100,
    )
    k_factor: float = parameter(
        0.98,
        "K factor",
        "K is multiplied by this at each change. Nearer 1 is slower and more careful.",
        symbol="a",
        ge=0,
        le=1,
    )
    iterations_per_k: int = parameter(
        90, "Iterations per K", "The most iterations before K changes.", symbol="r", ge=1, le=10**9
    )
    stop_distance: float = parameter(
        0.01,
        "Stop distance",
        "The run ends when every city is this near the ring.",
        symbol="ε",
        ge=0,
    )
    least_move: float = parameter(
        0.001, "Least move", "K changes early when no ring point moves this far.", ge=0
    )
    divergence: float = parameter(
        1e30,
        "Divergence",
        "The run fails when the ring flies this far from a city.",
        symbol="Θ",
        gt=0,
    )
    two_opt: TwoOpt = two_opt_parameter()
    max_moves: int = max_moves_parameter()


PRESETS = {
    "report": ElasticParameters(),
    "scaled": ElasticParameters(
        method="scaled",
        ring_radius=0.2,
        beta=5.0,
        k_min=0.05,
        k_factor=0.97,
        iterations_per_k=5,
        stop_distance=0.0,
        least_move=0.0,
    ),
}
