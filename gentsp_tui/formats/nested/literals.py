"""Nested lists: JSON, or as Python, NumPy and MATLAB print them. Nothing is run."""

import ast
import contextlib
import json
import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from gentsp_tui.formats.errors import LineError
from gentsp_tui.formats.problems.inspection import Inspection
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.text import quoted

_START = re.compile(
    r"\s*+(?:(?:#|%|//|import |from \w+ import )[^\n]*+\s*+)*+"
    r"(?:(?:const |let |var )?[A-Za-z_][\w.\[\]'\"]*+ *+= *+\s*+)?(?=[\w.]*+\(|[\[{])"
)
_ASSIGNMENT = re.compile(r"^(?:\w+\[['\"])?([A-Za-z_]\w*)(?:['\"]\])? *=", re.MULTILINE)
_EDGE = re.compile(r"([^\s,;{]+)[ \t,;]([^\s,;{]+)[ \t,;](\{.*\})\s*")
_EDGE_LIST = re.compile(r"(?:#.*\n|\s)*+[^{\n]+[ \t,;]\{(?:'\w+': .*)?\}[ \t]*$", re.MULTILINE)
_JSON_START = re.compile(r'\s*(?:\{\s*["}]|\[\s*[\[{])')
_TOKEN = re.compile(
    r"""(?P<open>[\[({])|(?P<close>[\])}])|(?P<colon>:)|(?P<row>;)|(?P<comma>,)|(?:\#|//).*"""
    r"""|(?P<text>'(?:[^'\\\n]|\\.)*+'|"(?:[^"\\\n]|\\.)*+")|(?P<word>[^\s\[\](){},;:'"\#]+)|(?P<odd>\S)"""
)
_CLOSERS = {"[": "]", "(": ")", "{": "}"}
_OWN_KEYWORDS = ("dtype=", "shape=", "device=")
_DEEPEST = 20


def is_literal(text: str) -> bool:
    """Tell whether the text starts like a list. So may a table, whose first name is "[1]"."""
    return _START.match(text, 0, 4096) is not None or text.startswith("def ")


def is_edge_list(text: str) -> bool:
    """Tell an edge list of NetworkX's, whose lines have two names and a dictionary."""
    if re.match(r"#.*\n# GMT .*\n# .*\n", text):
        raise InputError("this is an adjacency list of NetworkX: use write_weighted_edgelist")
    return _EDGE_LIST.match(text, 0, 65536) is not None


def parse_edge_list(text: str, inspection: Inspection) -> Any:
    inspection.file_type, edges = "a list of edges", []
    for line, row in enumerate(text.split("\n"), 1):
        if row.startswith("#"):
            inspection.skip(line, "comment", row)
        elif row.strip():
            try:
                if (edge := _EDGE.fullmatch(row)) is None:
                    raise _NoLiteralError
                edges.append([edge[1], edge[2], _Parser(inspection).parse(edge[3], 0) or {}])
            except _NoLiteralError:
                raise LineError(line, "expected two names without spaces, and {…}") from None
    return edges


def parse_literal(text: str, inspection: Inspection) -> Any:
    """Parse nested lists, or give None if the text is something else."""
    try:
        nested = _json(text, partial(_keyed, inspection))
        inspection.file_type = "JSON"
        return nested
    except RecursionError:
        raise InputError("this JSON is nested too deeply") from None
    except ValueError as error:
        damage = error
    if text.lstrip().startswith("def "):  # OR-Tools' examples have these.
        text = re.sub(r'(?m)^[ \t]*(?:(?:def |return\b|""").*)?', "", text)
    start = _START.match(text)
    if start is None:
        return None
    with contextlib.suppress(_NoLiteralError):
        # Lists may follow one another, as x = […] and y = […].
        if len(_ASSIGNMENT.findall(text, 0, 2**22)) > 1:
            nested = _Parser(inspection).parse(
                "{"
                + _ASSIGNMENT.sub(r"'\1':", text[text.rfind("\n", 0, start.end()) + 1 :])
                + "\n}",
                0,
            )
        else:
            nested = _Parser(inspection).parse(text, start.end())
        inspection.file_type = "a pasted list"
        return nested
    if _JSON_START.match(text):
        what = "JSON" if '"' in text else "list"
        cause = f"this {what} is damaged: {getattr(damage, 'msg', damage)}"
        raise LineError(getattr(damage, "lineno", 1), cause)
    return None


def _keyed(inspection: Inspection, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    keyed = dict(pairs)
    if len(keyed) < len(pairs):
        for key in {key: None for key, value in pairs if keyed[key] != value}:
            inspection.doubt(f"the key {quoted(key)} is given twice: left out all but the last")
    return keyed


def _json(text: str, keyed: Callable[[Any], Any]) -> Any:
    decode = json.JSONDecoder(object_pairs_hook=keyed).decode
    try:
        return decode(text)
    except json.JSONDecodeError as error:
        if error.msg != "Extra data" or not text.lstrip().startswith("{"):
            raise
        try:  # This is JSON Lines.
            return [decode(line) for line in text.split("\n") if line.strip()]
        except json.JSONDecodeError:
            raise error from None


class _NoLiteralError(Exception):
    pass


@dataclass
class _Group:
    closer: str
    call: str = ""
    """The word before its bracket, as in `np.array(`."""
    items: list[Any] = field(default_factory=list)
    rows: list[Any] = field(default_factory=list)
    """The rows that MATLAB's semicolons have ended."""
    keyed: bool = False

    def value(self, inspection: Inspection) -> Any:
        if self.keyed:
            if len(self.items) % 2:
                raise _NoLiteralError
            keys = map(str, self.items[::2])
            return _keyed(inspection, list(zip(keys, self.items[1::2], strict=True)))
        if self.rows:
            return [*self.rows, *([self.items] if self.items else [])]
        return self.items[0] if self.call and len(self.items) == 1 else self.items


class _Parser:
    """A parser for which commas are optional, as NumPy prints none. Numbers stay text."""

    def __init__(self, inspection: Inspection) -> None:
        self._inspection = inspection
        self._open = [_Group("")]
        self._call = ""

    def parse(self, text: str, start: int) -> Any:
        for token in _TOKEN.finditer(text, start):
            group, kind = self._open[-1], token.lastgroup
            if kind == "word":
                self._word(token[0], text[token.end() : token.end() + 1] == "(")
            elif kind == "text":
                group.items.append(_unquoted(token[0]))
            elif kind == "open" and len(self._open) < _DEEPEST:
                self._open.append(_Group(_CLOSERS[token[0]], self._call))
                self._call = ""
            elif kind == "close" and token[0] == group.closer:
                self._open.pop()
                if not group.call.startswith(_OWN_KEYWORDS):
                    self._open[-1].items.append(group.value(self._inspection))
            elif kind == "colon" and group.closer == "}":
                group.keyed = True
            elif kind == "row" and group.closer == "]":
                group.rows.append(group.items)
                group.items = []
            elif kind not in (None, "comma", "row"):
                raise _NoLiteralError
        top = self._open[0].items
        if len(self._open) > 1 or not top or not all(isinstance(each, list | dict) for each in top):
            raise _NoLiteralError
        return top[0] if len(top) == 1 else top

    def _word(self, word: str, calls: bool) -> None:
        if word in ("...", "…") and len(self._open) > 1:
            raise InputError("this list was printed with ... for a part of it: save it whole")
        if calls:
            self._call = word
        elif not word.startswith(_OWN_KEYWORDS):
            bare = re.sub(r"^\w+=|\b(?:np|numpy|math)\.", "", word) if word[0].isalpha() else word
            self._open[-1].items.append(bare.replace("np.", ""))


def _unquoted(text: str) -> str:
    if "\\" in text:
        with contextlib.suppress(ValueError, SyntaxError), warnings.catch_warnings(action="ignore"):
            return str(ast.literal_eval(text))
    return text[1:-1]
