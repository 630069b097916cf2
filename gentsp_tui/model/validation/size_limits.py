"""How large a problem may be. Each limit is checked before the memory is taken."""

from gentsp_tui.model.errors import InputError
from gentsp_tui.model.validation.resources import available_memory

MAX_CITIES = 2_000_000
MAX_MATRIX_CITIES = 10_000
MAX_MAGNITUDE = 1e15
"""The largest coordinate or weight. Whole numbers up to here are exact as floats."""


def check_size(cities: int, *, matrix: bool) -> None:
    limit, form = (MAX_MATRIX_CITIES, "a matrix") if matrix else (MAX_CITIES, "coordinates")
    if cities < 1:
        raise InputError("there are no cities")
    if cities > limit:
        raise InputError(f"{cities:,} cities is more than the limit of {limit:,} for {form}")


def check_memory(size_in_bytes: float, purpose: str) -> None:
    """Refuse at once what this machine could not hold."""
    available = available_memory()
    if size_in_bytes > available:
        raise InputError(
            f"{purpose} would need {size_in_bytes / 1e9:,.1f} GB of memory, "
            f"and this machine has {available / 1e9:,.1f} GB"
        )
