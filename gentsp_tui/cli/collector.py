"""Python's garbage collector, kept from slowing a start or a key."""

import gc

_USUAL = _YOUNG, _MIDDLE, _FULL = gc.get_threshold()
_OBJECTS_OF_THE_IMPORTS = 500_000
_OVERDUE = 100


def postpone() -> None:
    """While Python imports, the collector would search the new objects often, and free none."""
    gc.set_threshold(_OBJECTS_OF_THE_IMPORTS)


def resume() -> None:
    """Let the collector work again, once a command that goes on for long has started."""
    if gc.get_threshold() != _USUAL:
        gc.freeze()
        gc.set_threshold(*_USUAL)


def resume_for_the_app() -> None:
    """Full collections are left to `collect_if_due`, unless they are long overdue.

    Each takes up to 0.1 s over Textual's caches, and one would fall on every tenth key.
    """
    resume()
    gc.set_threshold(_YOUNG, _MIDDLE, _OVERDUE * _FULL)


def collect_if_due() -> None:
    if gc.get_count()[2] > _FULL:
        gc.collect()
