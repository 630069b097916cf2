"""Round values for the ticks of an axis, with their labels."""

import math
from collections.abc import Callable, Sequence

from gentsp_tui.model.text import format_time

_TIME_STEPS = [unit * count for unit in (1, 60) for count in (1, 2, 5, 10, 15, 30)] + [3600]


def number_ticks(low: float, high: float, most: int, whole: bool = False) -> dict[float, str]:
    ticks = round_ticks(low, high, most, whole)
    return dict(zip(ticks, tick_labels(ticks), strict=True))


def spread_ticks(low: float, high: float, most: int, linear_below: float) -> dict[float, str]:
    """Give ticks for a logarithmic scale, such as 1, 10, 100, or 1, 2, 5 if there is room."""
    first = math.floor(math.log10(linear_below or low))
    powers = range(first, math.ceil(math.log10(max(high, linear_below))) + 1)
    for factors in ((1, 2, 5), (1, 3), (1,)):
        ticks = [0.0, *(float(f"{factor}e{power}") for power in powers for factor in factors)]
        ticks = [each for each in ticks if low - 1e-9 * abs(low) <= each <= high * (1 + 1e-9)]
        if len(ticks) <= most + 1:
            break
    if len(ticks) < 2:
        return number_ticks(low, high, most)
    ticks = ticks[:: -(-len(ticks) // (most + 1))]
    return {tick: f"{tick:,.0f}" if 1 <= tick < 1e7 else f"{tick:g}" for tick in ticks}


def time_ticks(low: float, high: float, most: int, unit: str) -> dict[float, str]:
    """Give ticks that are round on a clock. The unit is "minutes" or "seconds"."""
    factor = 60 if unit == "minutes" else 1
    seconds = _round_seconds(low * factor, high * factor, most)
    to_the_second = any(tick % 60 for tick in seconds)
    return {tick / factor: format_time(tick, to_the_second) for tick in seconds}


def round_ticks(low: float, high: float, most: int, whole: bool = False) -> list[float]:
    """Give about `most` multiples of 1, 2 or 5 times a power of ten, between the limits."""
    rough = (high - low) / most
    power = 10.0 ** math.floor(math.log10(rough))
    steps = [power * factor for factor in (0.2, 0.5, 1, 2, 5, 10)]
    return _fewest_multiples([max(step, 1.0) if whole else step for step in steps], low, high, most)


def tick_labels(ticks: Sequence[float], shown_as: Callable[[float], float] = float) -> list[str]:
    step = ticks[1] - ticks[0] if len(ticks) > 1 else abs(ticks[0]) / 1000 or 1.0
    decimals = max(0, -math.floor(math.log10(step) + 1e-3))
    return [f"{shown_as(tick):z,.{decimals}f}" for tick in ticks]


def _round_seconds(low: float, high: float, most: int) -> list[float]:
    if _TIME_STEPS[-1] < 0.8 * (high - low) / most:
        return [3600 * hours for hours in round_ticks(low / 3600, high / 3600, most, whole=True)]
    return _fewest_multiples(_TIME_STEPS, low, high, most)


def _fewest_multiples(steps: Sequence[float], low: float, high: float, most: int) -> list[float]:
    """Take the first step that is wide enough, or a finer one if that gives only one tick."""
    first = next(place for place, step in enumerate(steps) if step >= 0.8 * (high - low) / most)
    for step in steps[first::-1]:
        ticks = [step * n for n in range(math.ceil(low / step), math.floor(high / step + 1e-9) + 1)]
        if len(ticks) > 1:
            break
    return ticks or [(low + high) / 2]
