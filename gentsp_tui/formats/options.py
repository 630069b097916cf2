"""What a user can say about a file where a guess could be wrong."""

import re
from dataclasses import dataclass

from gentsp_tui.model.errors import InputError, unknown
from gentsp_tui.model.metrics import Metric

_DECIMAL_MARKS = {"point": ".", "comma": ","}
_NAME_ONLY = re.compile(r"\s*name\s*=([^,]+)", re.IGNORECASE)


@dataclass(frozen=True)
class ReadOptions:
    metric: Metric | None = None
    columns: str | None = None
    """Such as `id,x,y` or `lat=Breite,lon=3`, or `matrix`."""
    decimal: str | None = None
    """The decimal mark itself."""
    name_column: str | None = None
    """From `name=Customer` alone, which leaves the coordinates to be found as usual."""

    @classmethod
    def parse(cls, metric: str | None, columns: str | None, decimal: str | None) -> "ReadOptions":
        if decimal and decimal not in _DECIMAL_MARKS:
            raise unknown("decimal mark", decimal, _DECIMAL_MARKS)
        if not isinstance(columns, str | None):
            raise InputError(f"columns are given as text such as 'id,x,y', not {columns!r}")
        name_only = _NAME_ONLY.fullmatch(columns or "")
        return cls(
            Metric.named(metric) if metric else None,
            None if name_only else columns or None,
            _DECIMAL_MARKS[decimal] if decimal else None,
            name_only[1] if name_only else None,
        )

    @property
    def matrix(self) -> bool:
        return self.columns == "matrix"

    def words(self) -> dict[str, str]:
        """The options that were given, as `parse` takes them."""
        word = next((word for word, mark in _DECIMAL_MARKS.items() if mark == self.decimal), None)
        columns = f"name={self.name_column}" if self.name_column else self.columns
        given = {"metric": self.metric, "columns": columns, "decimal": word}
        return {name: str(value) for name, value in given.items() if value}
