"""Python's garbage collector, kept from looking through what the imports make, and never free."""

import gc

_USUAL = gc.get_threshold()
_OBJECTS_OF_THE_IMPORTS = 500_000


def postpone() -> None:
    gc.set_threshold(_OBJECTS_OF_THE_IMPORTS)


def resume() -> None:
    """For a command that goes on for long, once it has started."""
    if gc.get_threshold() != _USUAL:
        gc.freeze()
        gc.set_threshold(*_USUAL)
