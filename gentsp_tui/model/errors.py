"""The error for bad input, and help with its wording."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Something that the user gave cannot be used. The message is one line that says why."""


def unknown(kind: str, name: str, known: Iterable[str]) -> InputError:
    """Make the error for a name that is not among `known`, with the closest if one is close."""
    choices = list(known)
    stem, compound, _ = name.lower().partition("_")
    kin = [each for each in choices if compound and each.startswith(f"{stem}_")]
    close = get_close_matches(name.lower(), kin, n=1) or get_close_matches(name.lower(), choices)
    hint = f"did you mean {close[0]!r}?" if close else f"choose from {', '.join(choices)}"
    return InputError(f"unknown {kind} {name!r}: {hint}")
