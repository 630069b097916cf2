"""A solver's parameters in TOML: `name = value` lines, and perhaps its name, preset and policy."""

import json
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from gentsp_tui.formats.errors import naming
from gentsp_tui.formats.files.source import read_bytes
from gentsp_tui.formats.files.unpacking import unpacked
from gentsp_tui.formats.text.decoding import decode
from gentsp_tui.model.errors import InputError


@dataclass(frozen=True)
class ParameterFile:
    algorithm: str | None = None
    preset: str | None = None
    values: Mapping[str, Any] = field(default_factory=dict)
    policy: str | None = None


def read_toml(path: Path) -> dict[str, Any]:
    with naming(str(path)):
        text, guesses = decode(unpacked(read_bytes(path)))
        if guesses:
            raise InputError("this is not UTF-8, as TOML has to be")
        try:
            return tomllib.loads(text)
        except (ValueError, RecursionError) as error:
            raise InputError(f"this is not valid TOML: {error}") from None


def read_parameter_file(path: Path) -> ParameterFile:
    values = read_toml(path)
    algorithm, preset, policy = (values.pop(key, None) for key in ("algorithm", "preset", "policy"))
    with naming(str(path)):
        if not all(isinstance(name, str | None) for name in (algorithm, preset, policy)):
            raise InputError("algorithm, preset and policy are names in quotation marks")
    return ParameterFile(algorithm, preset, values, policy)


def write_parameter_file(algorithm: str, values: Mapping[str, Any]) -> str:
    return toml_lines({"algorithm": algorithm, **values})


def toml_lines(values: Mapping[str, Any]) -> str:
    return "".join(f"{_toml_pair(name, value)}\n" for name, value in values.items())


def _toml_pair(name: str, value: Any) -> str:
    key = name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _toml_value(name)
    return f"{key} = {_toml_value(value)}"


def _toml_value(value: Any) -> str:
    """JSON has numbers, text and truth values just as TOML does, but for one character."""
    if isinstance(value, Mapping):
        return f"{{ {', '.join(_toml_pair(*each) for each in value.items())} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_toml_value, value))}]"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")
