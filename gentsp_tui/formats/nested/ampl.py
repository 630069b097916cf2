"""The data files of AMPL, GLPK and Pyomo, as nested records."""

import re
from typing import Any

from gentsp_tui.formats.errors import LineError
from gentsp_tui.formats.problems.inspection import Inspection

_START = re.compile(r"^[ \t]*(?:param|set)\b[^;]{0,4000}?:=", re.MULTILINE)
_STATEMENT = re.compile(r"\s*(?:set|param)\b\s*(\w*)([^:]*)(?::(?!=)(.*?))?:=(.*)", re.DOTALL)
_WORD = re.compile(r"""'([^']*)'|"([^"]*)"|([^\s,()\[\]]+)""")


def is_ampl(text: str) -> bool:
    return _START.search(text, 0, 8192) is not None


def parse_ampl(text: str, inspection: Inspection) -> dict[str, Any]:
    inspection.file_type = "AMPL data"
    nested: dict[str, Any] = {}
    line = 1
    for statement in re.sub("#.*", "", text).split(";"):
        at = line + statement.count("\n", 0, len(statement) - len(statement.lstrip()))
        line += statement.count("\n")
        if statement.strip() in ("", "data", "end"):
            continue
        match = _STATEMENT.fullmatch(statement)
        if match is None or match[2].strip() or re.search(r"[:*]", match[4]):
            raise LineError(at, "of AMPL's data, only plain sets, lists and tables are read")
        name, headings, words = (
            match[1],
            _words((match[3] or "").rpartition(":")[2]),
            _words(match[4]),
        )
        is_a_set = statement.split()[0] == "set"
        rows = [row for each in match[4].split("\n") if (row := _words(each))]
        if not is_a_set and len(headings) < 2 and rows[2:] and all(len(row) == 3 for row in rows):
            nested[name or "costs"] = [{"from": a, "to": b, "cost": cost} for a, b, cost in rows]
        elif headings:
            if len(words) % (width := len(headings) + 1):
                raise LineError(at, f"this table's rows do not all have {width - 1} values")
            table = {words[n]: words[n + 1 : n + width] for n in range(0, len(words), width)}
            if len(table) * width < len(words):
                raise LineError(at, "this table has two rows of one name")
            costs = {
                k: {h: None if v == "." else v for h, v in zip(headings, row, strict=True)}
                for k, row in table.items()
            }
            nested[name or " ".join(headings)] = costs
        elif is_a_set:
            nested["nodes" if "nodes" not in nested else name] = words
        elif len(words) > 1 and len(words) % 2 == 0:
            nested[name] = dict(zip(words[::2], words[1::2], strict=True))
        else:
            nested[name] = words[0] if len(words) == 1 else words
    return nested


def _words(text: str) -> list[str]:
    return ["".join(groups) for groups in _WORD.findall(text)]
