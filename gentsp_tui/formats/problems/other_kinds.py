"""Recognising text that is known not to be one problem, so that a refusal can say what it is."""

import re

from gentsp_tui.formats.text.numbers import looks_numeric
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.text import counted, quoted

_G_CODE = re.compile(r"^ *(?:N\d+ *)?G0?[0-3](?: *[A-Z][-+]?[\d.]+){2,} *(?:[;(].*)?$", re.M)
_WORD_AMONG_NUMBERS = re.compile(r"(?:[\d.][\s,;]+)(?:[-\d.e]+[\s,;]+){5}([a-z_]{4,})[\s,;]+\d")
_HEAD, _LEAST_NUMBERS = 2**18, 10


def refuse_other_kinds(text: str) -> None:
    head = text[:_HEAD]
    if _G_CODE.search(head, 0, 2**14):
        raise InputError(
            "this seems to be G-code, which moves a tool and lists no cities: "
            "give the points as a table of x and y, or as an Excellon drill file"
        )
    lines = [line for line in head.split("\n", 5)[:5] if line.strip()]
    words = {(match := _WORD_AMONG_NUMBERS.search(line)) and match[1] for line in lines}
    if len(words) == 1 and (word := words.pop()) and word not in ("null", "none", "infinity"):
        numbers = sum(map(looks_numeric, re.split(r"[\s,;]+", lines[0])))
        if numbers >= _LEAST_NUMBERS:
            raise InputError(
                f"this seems to be a batch with a whole problem on each line, for the first has "
                f"{counted(numbers, 'number')} and the word {quoted(word)} among them: "
                "use `gentsp batch`, or give one problem, with a row for each city"
            )
