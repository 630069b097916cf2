"""How lengths and users' text are written for people."""

import math
import re

_CONTROLS = re.compile(
    "[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


def printable(text: str) -> str:
    """`text` on one line, without the characters that a terminal would obey."""
    return _CONTROLS.sub(lambda match: " " if match[0].isspace() else "\ufffd", text)


def format_length(length: float) -> str:
    """A whole length in full, and any other to about seven figures."""
    if not math.isfinite(length):
        return "∞"
    if length == int(length):
        return f"{int(length):,}"
    decimals = max(1, 6 - math.floor(math.log10(abs(length))))
    return f"{length:,.{decimals}f}"


def format_gap(gap_percent: float | None) -> str:
    return "" if gap_percent is None else f"{gap_percent:+.2f}%"


def counted(count: int, noun: str, plural: str = "") -> str:
    """Such as "1 city" and "2,392 cities"."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def format_bound(length: float, lower_bound: float | None) -> str:
    """How far from optimal a length can be, rounded up; nothing if that is not known."""
    if lower_bound is not None and length <= lower_bound:
        return "proven optimal"
    if lower_bound is None or lower_bound <= 0 or not math.isfinite(length):
        return ""
    return (
        f"at most {math.ceil(1e4 * (length - lower_bound) / lower_bound) / 100:.2f}% above optimal"
    )
