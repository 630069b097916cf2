"""Parameters are declared once. Forms, `--set`, files and the reference page all read this."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self, TypeAlias, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from gentsp_tui.model.errors import InputError, unknown
from gentsp_tui.solvers.plugins.code import CODE_FORM, CODE_PATTERN, as_name

Code: TypeAlias = Annotated[str, Field(pattern=CODE_PATTERN)]
"""The name of a user's function. A field takes one with `Literal[...] | Code`."""


def parameter(
    default: Any, label: str, help: str, *, symbol: str = "", live: bool = True, **bounds: Any
) -> Any:
    """Declare a field. `symbol` is the report's; `live` fields can change during a run."""
    extra = {"symbol": symbol, "live": live}
    options: dict[str, Any] = {"title": label, "description": help, "json_schema_extra": extra}
    return Field(default, **options, **bounds)


@dataclass(frozen=True)
class Declaration:
    """What is known of one parameter."""

    name: str
    label: str
    help: str
    symbol: str
    live: bool
    choices: tuple[str | bool, ...]
    """The values that it may take. A number has none listed."""
    allowed: str
    """The range or the choices, in words."""
    takes_code: bool


class Parameters(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @classmethod
    def declarations(cls) -> dict[str, Declaration]:
        return {name: _declaration(name, field) for name, field in cls.model_fields.items()}

    def changed(self, changes: Mapping[str, object]) -> Self:
        """Make a copy with `changes`, which may be text. Raise `InputError` for a bad one."""
        fields = type(self).model_fields
        changes = {name: as_name(value) for name, value in changes.items()}
        for name, value in changes.items():
            if name not in fields:
                if not fields:
                    raise InputError(f"unknown parameter {name!r}: this solver has none")
                raise unknown("parameter", str(name), fields)
            if isinstance(value, bool) and fields[name].annotation is not bool:
                raise self._refusal(name, value)
        try:
            return self.model_validate({**self.model_dump(), **changes})
        except ValidationError as error:
            first = error.errors()[0]
            if not first["loc"]:
                raise InputError(str(first["ctx"]["error"])) from None
            raise self._refusal(str(first["loc"][0]), first["input"]) from None

    def differences(self, other: "Parameters") -> dict[str, Any]:
        """Give the values here that `other` does not share."""
        return {name: value for name, value in self if value != getattr(other, name)}

    def _refusal(self, name: str, value: object) -> InputError:
        return InputError(f"{name} must be {self.declarations()[name].allowed}, not {value!r}")


def format_value(value: object) -> str:
    """Write a parameter's value as people read it, and as `changed` reads it back."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return repr(value).removesuffix(".0").replace("e+", "e")
    return str(value)


def _declaration(name: str, field: Any) -> Declaration:
    choices: tuple[str | bool, ...] = (False, True) if field.annotation is bool else ()
    takes_code = Code in get_args(field.annotation)
    kind = get_args(field.annotation)[0] if takes_code else field.annotation
    if get_origin(kind) is Literal:
        choices = get_args(kind)
    forms = [*choices, CODE_FORM] if takes_code else choices
    return Declaration(
        name=name,
        label=field.title,
        help=field.description,
        symbol=field.json_schema_extra["symbol"],
        live=field.json_schema_extra["live"],
        choices=choices,
        allowed=" or ".join(map(format_value, forms)) or _range_in_words(field),
        takes_code=takes_code,
    )


def _range_in_words(field: Any) -> str:
    bounds = {
        kind: f"{getattr(bound, kind):,}"
        for bound in field.metadata
        for kind in ("ge", "gt", "le", "lt")
        if hasattr(bound, kind)
    }
    noun = "a whole number" if field.annotation is int else "a number"
    if bounds.keys() == {"ge", "le"}:
        return f"{noun} from {bounds['ge']} to {bounds['le']}"
    words = {"ge": "at least", "gt": "above", "le": "at most", "lt": "below"}
    limits = " and ".join(f"{words[kind]} {bounds[kind]}" for kind in words if kind in bounds)
    return f"{noun} {limits}".strip()
