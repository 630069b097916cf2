"""What a user can say about a file where a guess could be wrong."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

from gentsp_tui.model.distances.metrics import Metric
from gentsp_tui.model.errors import InputError, unknown

KEYWORDS = (
    "metric",
    "columns",
    "decimal",
    "sheet",
    "no_road",
    "header",
    "towns",
    "addresses",
    "meant",
)
"""The keywords of `read_problem`. Each is a flag too."""

_DECIMAL_MARKS = {"point": ".", "comma": ","}
_ANSWERS = {"yes": True, "no": False}


@dataclass(frozen=True)
class ReadOptions:
    metric: Metric | None = None
    columns: str | None = None
    """The roles of the columns, such as `id,x,y` or `lat=Breite,lon=3`; or `matrix`."""
    decimal: str | None = None
    """The decimal mark itself."""
    sheet: str | None = None
    no_road: str | None = None
    """The text of a cell that means no road, or `none`."""
    header: bool | None = None
    """Whether a first row of numbers heads the columns."""
    towns: str | None = None
    """Which towns are meant, as in `Springfield, IL; Paris, FR`."""
    addresses: str | None = None
    """The extract in which addresses are looked up."""
    meant: str | None = None
    """Which addresses are meant, as in `Landstr. 12=Landstrasse 12, Vaduz`."""
    words: Mapping[str, str] = field(default_factory=dict)
    """The options that were given, as `parse` takes them."""

    @classmethod
    def parse(cls, **given: object) -> "ReadOptions":
        words = {name: _word(name, value) for name, value in given.items() if value is not None}
        words = {name: word for name, word in words.items() if word}
        for name, choices in (("decimal", _DECIMAL_MARKS), ("header", _ANSWERS)):
            if name in words and words[name] not in choices:
                kind = "decimal mark" if name == "decimal" else "answer for header"
                raise unknown(kind, words[name], choices)
        return cls(
            metric=Metric.named(words["metric"]) if "metric" in words else None,
            columns=words.get("columns"),
            decimal=_DECIMAL_MARKS.get(words.get("decimal", "")),
            sheet=words.get("sheet"),
            no_road=words.get("no_road"),
            header=_ANSWERS.get(words.get("header", "")),
            towns=words.get("towns"),
            addresses=words.get("addresses"),
            meant=words.get("meant"),
            words=words,
        )

    @property
    def matrix(self) -> bool:
        return self.columns == "matrix"

    def refuse_columns(self, form: str) -> None:
        if self.columns:
            raise InputError(f"--columns applies to tables, and this is {form}")


def with_extract(reading: Mapping[str, Any], roads: object) -> dict[str, Any]:
    """Unless another is given, addresses are looked up in the extract that gives the roads."""
    is_a_file = isinstance(roads, str | os.PathLike) and os.path.isfile(os.path.expanduser(roads))  # noqa: PTH111, PTH113 - Path may raise.
    return {**reading, "addresses": reading["addresses"] or (roads if is_a_file else None)}


def _word(name: str, value: object) -> str:
    if name == "addresses" and isinstance(value, str | os.PathLike):
        return os.fsdecode(value) and os.path.abspath(os.path.expanduser(os.fsdecode(value)))  # noqa: PTH100, PTH111 - Path may raise.
    if name == "header" and isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str) or (name in ("sheet", "no_road") and isinstance(value, Real)):
        return str(value)
    example = " such as 'id,x,y'" if name == "columns" else ""
    raise InputError(f"{name} is given as text{example}, not {value!r}")
