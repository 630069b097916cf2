"""How lengths and users' text are written for people."""

import math
import re
import signal
from collections.abc import Callable, Sequence
from itertools import takewhile
from typing import TypeVar

Item = TypeVar("Item")

_MOST_LISTED = 8
_FIGURES, _FIGURES_OF_KM, _ALL_FIGURES = 7, 4, 15
_CONTROLS = re.compile(
    "[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


def printable(text: str) -> str:
    """Put a text on one line, without the characters that a terminal would obey."""
    return _CONTROLS.sub(lambda match: " " if match[0].isspace() else "\ufffd", text)


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def quoted(text: str) -> str:
    """Quote a user's text, cut short enough for a message."""
    return repr(shortened(text, 40))


def abridged(names: Sequence[str], most: int) -> list[str]:
    """Shorten names that are too long, first by what they have in common, so that they differ."""
    if max(map(len, names), default=0) > most:
        names = [re.sub(r"(?<= )\w+=", "", name) for name in names]
    if max(map(len, names), default=0) > most and len({*names}) > 1:
        start = re.sub(r"[^/ ]*$", "", _shared_start(names))
        end = re.sub(r"^[^/: ]*", "", _shared_start([name[::-1] for name in names])[::-1])
        names = [name.removeprefix(start).removesuffix(end) for name in names]
    half = (most - 1) // 2
    return [n if len(n) <= most else f"{n[: most - 1 - half]}…{n[len(n) - half :]}" for n in names]


def _shared_start(names: Sequence[str]) -> str:
    columns = zip(*names, strict=False)
    return "".join(each[0] for each in takewhile(lambda each: len({*each}) == 1, columns))


def listed(texts: Sequence[str], conjunction: str = "and") -> str:
    """List a user's texts, as in "'a', 'b' and 'c'"."""
    return enumerated(texts, quoted, conjunction)


def enumerated(
    items: Sequence[Item],
    written: Callable[[Item], str] = str,
    conjunction: str = "and",
    most: int = _MOST_LISTED,
) -> str:
    """List the first few items and count the rest, as in "a, b and 12 more"."""
    texts = list(map(written, items[:most]))
    if len(items) > most:
        texts.append(f"{len(items) - most:,} more")
    return f"{', '.join(texts[:-1])} {conjunction} {texts[-1]}" if texts[1:] else texts[0]


def joined_by_dots(*parts: str) -> str:
    """Join the parts of a title, leaving out the empty ones."""
    return " · ".join(filter(None, parts))


def capitalised(text: str) -> str:
    """Begin a text with a capital, unless it begins with a file's name."""
    return text if re.match(r"\S*\w[./]\w", text) else text[:1].upper() + text[1:]


def whole_if_possible(number: float) -> float:
    """Return an `int` where that loses nothing, so that it is written without a point."""
    return int(number) if float(number).is_integer() else float(number)


def format_length(length: float, unit: str, figures: int | None = None) -> str:
    """Write a whole length in full, and any other to about seven figures, or four of km."""
    if not math.isfinite(length):
        return "∞"
    if unit in ("minutes", "seconds"):
        return format_time(60 * length) if unit == "minutes" else format_time(length, True)
    decimals = decimals_for(length, figures or (_FIGURES_OF_KM if unit == "km" else _FIGURES))
    digits = f"{length:,.{decimals}f}" if decimals else f"{int(length):,}"
    return f"{digits} {unit}".strip()


def format_amount(amount: float, figures: int | None = None) -> str:
    """Write a load, a prize or another number that has no unit."""
    return format_length(amount, "", figures)


def format_limit(limit: float, unit: str = "") -> str:
    """Write a limit as it was typed, and not rounded."""
    return format_length(limit, unit, _figures_in(limit))


def format_excess(length: float, limit: float, unit: str = "") -> str:
    """Write a length above a limit, with as many figures as it takes to show that it is."""
    for figures in (None, *range(_FIGURES, _ALL_FIGURES)):
        shown = format_length(length, unit, figures)
        if shown != format_length(math.nextafter(limit, math.inf), unit, figures):
            return shown
    return format_length(length, unit)


def _figures_in(number: float) -> int:
    exact = (n for n in range(1, _FIGURES) if float(f"{number:.{n}g}") == number)
    return next(exact, _FIGURES)


def format_road_length(km: float) -> str:
    """Write a short or a long way, as in "850 m" and "31.2 km"."""
    return f"{1000 * km:.0f} m" if km < 0.9995 else format_length(km, "km", figures=3)


def format_time(seconds: float, to_the_second: bool = False) -> str:
    """Write a time of day or a duration as h:mm, or as h:mm:ss if there are seconds."""
    minutes, rest = divmod(round(abs(seconds)), 60)
    hours = f"{'-' if seconds < 0 else ''}{minutes // 60}:{minutes % 60:02}"
    return f"{hours}:{rest:02}" if rest or to_the_second else hours


def decimals_for(length: float, figures: int = _FIGURES) -> int:
    whole = not math.isfinite(length) or length == int(length)
    return 0 if whole else max(1, figures - 1 - math.floor(math.log10(abs(length))))


def format_duration(seconds: float) -> str:
    """Write an estimate of time, in the largest unit that leaves two figures or so."""
    for unit, length in (("d", 86_400), ("h", 3600), ("min", 60)):
        if seconds >= 1.5 * length:
            count = seconds / length
            return f"{count:.{int(count < 10)}f} {unit}"
    return "<0.1 s" if seconds < 0.05 else f"{seconds:.{int(seconds < 10)}f} s"


def format_seconds(seconds: float, decimals: int) -> str:
    """Write the time that some work took, which is never "0.00 s"."""
    if round(seconds, decimals):
        return f"{seconds:,.{decimals}f} s"
    return f"under {10**-decimals:.{decimals}f} s"


def format_gap(gap_percent: float | None) -> str:
    """Write a gap for a column of a table."""
    return "" if gap_percent is None else f"{gap_percent:+z.2f}%"


def gap_in_words(gap_percent: float) -> str:
    """Write a gap as in "1.25% above the known optimum"."""
    size = abs(gap_percent)
    if size < 1e-10:  # This is only the rounding of a sum.
        return "equal to the known optimum"
    share = f"{size:,.2f}%" if size >= 0.005 else "less than 0.01%"
    return f"{share} {'above' if gap_percent > 0 else 'below'} the known optimum"


def ending_in_words(status: int) -> str:
    """Say how a process ended. A negative status is the signal that killed it."""
    if status == -signal.SIGKILL:
        return "was killed, perhaps for lack of memory"
    return (
        f"exited with status {status}" if status >= 0 else f"crashed: {signal.strsignal(-status)}"
    )


def counted(count: int, noun: str, plural: str = "") -> str:
    """Write a count as in "1 city" and "2,392 cities"."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def format_bound(length: float, lower_bound: float | None) -> str:
    """Say how far from optimal a length can be, rounded up; or nothing if that is not known."""
    if lower_bound == math.inf:
        return "no tour exists"
    if lower_bound is not None and length <= lower_bound:
        return "proven optimal"
    if lower_bound is None or lower_bound <= 0 or not math.isfinite(length):
        return ""
    return (
        f"at most {math.ceil(1e4 * (length - lower_bound) / lower_bound) / 100:.2f}% above optimal"
    )
