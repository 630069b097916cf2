"""The further keywords of a user's function, which become parameters.

A file is only parsed for them, and never run. So a default has to be written out in the file, as a
literal or as a constant of the module.
"""

import ast
import dis
import inspect
import math
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import pairwise
from pathlib import Path
from types import CodeType
from typing import Any, NamedTuple, TypeAlias

from gentsp_tui.solvers.plugins.code import (
    function_in_memory,
    is_command,
    is_in_memory,
)
from gentsp_tui.solvers.plugins.sources import parse_source, source_of

ARGUMENTS = {
    "search": ("problem", "rng"),
    "crossover": ("problem", "a", "b", "rng"),
    "mutation": ("problem", "tour", "rng"),
    "selection": ("lengths", "count", "rng"),
    "policy": ("step",),
}
"""A function plays one of these roles, and is given these arguments before its keywords."""

Value: TypeAlias = bool | int | float | str
_Argument: TypeAlias = tuple[str, int, object, object]
"""An argument's name, its position, its default and its annotation."""
_KEYWORD_ONLY = 10**6


class Keyword(NamedTuple):
    role: str
    name: str
    default: Value
    kind: type
    live: bool = True


def keywords_of(role: str, name: str) -> list[Keyword]:
    """List those whose defaults are numbers, text or truth values. A bad file has none."""
    if is_command(name):
        return []
    file, _, attribute = name.rpartition(":")
    if is_in_memory(name):
        arguments, code = _inspected(function_in_memory(name))
    else:
        arguments, code = _parsed(source_of(Path(file)), attribute)
    live = role != "search" or code is None or _may_take_edits(code)
    keywords = []
    for keyword, position, default, annotation in arguments:
        if not isinstance(default, Value) or type(default) not in (bool, int, float, str):
            continue
        if position >= len(ARGUMENTS[role]) and keyword[0] != "_" and _is_finite(default):
            kind = (
                float if type(default) is int and annotation in (float, "float") else type(default)
            )
            keywords.append(Keyword(role, keyword, kind(default), kind, live))
    return keywords


def _is_finite(value: Value) -> bool:
    return not isinstance(value, float) or math.isfinite(value)


def _may_take_edits(code: CodeType) -> bool:
    """A generator that throws away the value of each `yield` cannot see an edit."""
    names = [each.opname for each in dis.get_instructions(code) if each.opname != "RESUME"]
    uses = [following != "POP_TOP" for name, following in pairwise(names) if name == "YIELD_VALUE"]
    return any(uses)


def _inspected(function: Callable[..., Any] | None) -> tuple[list[_Argument], CodeType | None]:
    try:
        declared = inspect.signature(function).parameters.values() if function else []
    except (TypeError, ValueError):
        declared = []
    arguments: list[_Argument] = [
        (each.name, _KEYWORD_ONLY if only else place, each.default, each.annotation)
        for place, each in enumerate(declared)
        if (only := each.kind is each.KEYWORD_ONLY) or each.kind is each.POSITIONAL_OR_KEYWORD
    ]
    return arguments, getattr(function, "__code__", None)


@lru_cache(256)
def _parsed(source: bytes, name: str) -> tuple[list[_Argument], CodeType | None]:
    if (code := parse_source(source)) is None:
        return [], None
    module, compiled = code
    found = [
        each for each in module.body if isinstance(each, ast.FunctionDef) and each.name == name
    ]
    if not found:
        return [], None
    codes = [each for each in compiled.co_consts if getattr(each, "co_name", None) == name]
    return list(_arguments(found[-1].args, _constants(module))), next(reversed(codes), None)


def _arguments(declared: ast.arguments, constants: dict[str, ast.expr]) -> Iterator[_Argument]:
    places = range(len(declared.posonlyargs), len(declared.posonlyargs) + len(declared.args))
    from_the_end = zip(declared.args[::-1], places[::-1], declared.defaults[::-1], strict=False)
    named = zip(declared.kwonlyargs, declared.kw_defaults, strict=True)
    triples = [*list(from_the_end)[::-1], *((each, _KEYWORD_ONLY, value) for each, value in named)]
    for argument, place, default in triples:
        value = constants.get(default.id) if isinstance(default, ast.Name) else default
        annotation = argument.annotation and ast.unparse(argument.annotation).strip("'")
        yield argument.arg, place, value and _folded(value), annotation


def _constants(module: ast.Module) -> dict[str, ast.expr]:
    """Find the names that the module assigns once, at its top level."""
    names = (each for each in ast.walk(module) if isinstance(each, ast.Name))
    stores = Counter(each.id for each in names if isinstance(each.ctx, ast.Store))
    return {
        target.id: line.value
        for line in module.body
        if isinstance(line, ast.Assign | ast.AnnAssign) and line.value
        for target in (line.targets if isinstance(line, ast.Assign) else [line.target])
        if isinstance(target, ast.Name) and stores[target.id] == 1
    }


def _folded(expression: ast.expr) -> object:
    """Return the value of an expression such as `1 / 3`, if the compiler makes a constant of it."""
    with warnings.catch_warnings(action="ignore"):
        code = compile(ast.Expression(expression), "", "eval")
    work = [e for e in dis.get_instructions(code) if e.opname not in ("RESUME", "RETURN_VALUE")]
    constant = len(work) == 1 and work[0].opname in ("LOAD_CONST", "RETURN_CONST", "LOAD_SMALL_INT")
    return work[0].argval if constant else None
