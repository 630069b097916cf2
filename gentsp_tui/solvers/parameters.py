"""Parameters are declared once. Forms, `--set`, files and the reference page all read this."""

from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any, ClassVar, Literal, Self, TypeAlias, cast, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field, ValidationError, create_model

from gentsp_tui.model.errors import InputError, unknown
from gentsp_tui.solvers.plugins.code import CODE_FORM, CODE_PATTERN, as_name, is_code
from gentsp_tui.solvers.plugins.keywords import ARGUMENTS, Keyword, keywords_of

Code: TypeAlias = Annotated[str, Field(pattern=CODE_PATTERN)]
"""The name of a user's function. A field takes one with `Literal[...] | Code`."""
_TAKEN = ("algorithm", "preset", "solver", "scheduler")
"""Files and forms use these names beside those of the parameters."""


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
    kind: type
    """This is `bool`, `int`, `float` or `str`."""


class _ClashError(InputError):
    """Each value is allowed, but they do not go together."""


class Parameters(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    functions: ClassVar[Mapping[str, str]] = {}
    """This names a run's own search and policy, by their roles. Fields name its other functions."""
    keywords: ClassVar[Mapping[str, Keyword]] = {}
    """These fields are keywords of the user's functions. A subclass is made to hold them."""

    @classmethod
    def declarations(cls) -> dict[str, Declaration]:
        return {name: _declaration(name, field) for name, field in cls.model_fields.items()}

    @classmethod
    def defaults(cls) -> dict[str, Any]:
        return {name: field.default for name, field in cls.model_fields.items()}

    def changed(self, changes: Mapping[str, object]) -> Self:
        """Make a copy with `changes`, which may be text. Raise `InputError` for a bad one."""
        changes = {name: as_name(value) for name, value in changes.items()}
        named = {role: changes[role] for role in ARGUMENTS if role in changes}
        renamed = any(value != getattr(self, role, value) for role, value in named.items())
        return (self.with_functions(**named) if renamed else self)._validated(changes)

    def edited_live(self, changes: Mapping[str, object]) -> Self:
        """Do the same, and refuse a change to a field that cannot change during a run."""
        wanted = self.changed(changes)
        for name in wanted.differences(self):
            if not wanted.declarations()[name].live:
                raise InputError(f"{name} cannot change during a run")
        return wanted

    def with_functions(self, **named: object) -> Self:
        """Read the keywords of these functions, and again of those that it has already.

        A keyword that was at its default takes the default that its file now has.
        """
        known = {role: getattr(self, role, None) for role in ARGUMENTS} | {**self.functions} | named
        functions = {role: str(name) for role, name in known.items() if is_code(name)}
        if not functions and not self.keywords and not self.functions:
            return self
        found = [each for role, name in functions.items() for each in keywords_of(role, name)]
        outside = {role: name for role, name in functions.items() if role in ("search", "policy")}
        return self._with_fields(outside, _by_field(self._declared_class(), found))

    def restored(self, values: Mapping[str, Any]) -> Self:
        """Take a stored run's values, even those of keywords that its file has since lost."""
        now = self.with_functions(**{role: values[role] for role in ARGUMENTS if role in values})
        lost = {
            name: Keyword("", name, value, type(value), live=False)
            for name, value in values.items()
            if name not in now._declared_class().model_fields
            and (name not in now.keywords or now.keywords[name].kind is not type(value))
        }
        if lost:
            now = now._with_fields(now.functions, {**now.keywords, **lost})
        return now._validated(values)

    def kind_of(self, name: str, value: object) -> type:
        """Check one value alone, whatever it may clash with, and return its parameter's type."""
        with suppress(_ClashError):
            self.changed({name: value})
        return self.declarations()[self._field_for(name)].kind

    def values_of(self, role: str) -> dict[str, Any]:
        """Give the values of one function's keywords, under the names that it has for them."""
        own = ((field, each) for field, each in self.keywords.items() if each.role == role)
        return {each.name: getattr(self, field) for field, each in own}

    def arguments_of(self, role: str) -> dict[str, Any]:
        """Leave out the values that are defaults, so that a wrapper need not pass those on."""
        defaults = {each.name: each.default for each in self.keywords.values() if each.role == role}
        return {
            name: value for name, value in self.values_of(role).items() if value != defaults[name]
        }

    def stated(self) -> dict[str, Any]:
        """Give all the values, but for those of keywords that are at their defaults."""
        keywords = self.keywords
        return {n: value for n, value in self if n not in keywords or value != keywords[n].default}

    def differences(self, other: "Parameters") -> dict[str, Any]:
        """Give the values here that `other` does not share. What it lacks is at its default."""
        theirs = {name: each.default for name, each in self.keywords.items()} | dict(other)
        return {name: value for name, value in self if value != theirs[name]}

    @classmethod
    def _declared_class(cls) -> "type[Parameters]":
        return cls.__bases__[0] if cls.keywords or cls.functions else cls

    def _with_fields(self, functions: Mapping[str, str], keywords: Mapping[str, Keyword]) -> Self:
        widened = _widened(self._declared_class(), (*functions.items(),), (*keywords.items(),))
        values = {n: value for n, value in self.stated().items() if n not in self.keywords}
        for field, each in keywords.items():
            value = self.arguments_of(each.role).get(each.name)
            values |= {field: value} if type(value) is each.kind else {}
        return cast(Self, widened.model_construct(**values))

    def _validated(self, changes: Mapping[str, object]) -> Self:
        fields = type(self).model_fields
        changes = {self._field_for(name): value for name, value in changes.items()}
        for name, value in changes.items():
            if name not in fields:
                raise self._unknown(str(name))
            if isinstance(value, bool) and fields[name].annotation is not bool:
                raise self._refusal(name, value)
        try:
            return self.model_validate({**self.model_dump(), **changes})
        except ValidationError as error:
            first = error.errors()[0]
            if not first["loc"]:
                raise _ClashError(str(first["ctx"]["error"])) from None
            raise self._refusal(str(first["loc"][0]), first["input"]) from None

    def _field_for(self, name: str) -> str:
        """A keyword can always be named with its role in front."""
        in_full = {f"{each.role}_{each.name}": field for field, each in self.keywords.items()}
        return name if name in type(self).model_fields else in_full.get(name, name)

    def _unknown(self, name: str) -> InputError:
        fields = type(self).model_fields
        text = f"unknown parameter {name!r}: this solver has none"
        text = str(unknown("parameter", name, fields)) if fields else text
        if "did you mean" not in text and any(
            map(is_code, [*self.functions.values(), *dict(self).values()])
        ):
            text += "; a keyword of yours needs a number, a text, True or False as its default"
        return InputError(text)

    def _refusal(self, name: str, value: object) -> InputError:
        return InputError(f"{name} must be {self.declarations()[name].allowed}, not {value!r}")


def _by_field(declared: type[Parameters], keywords: list[Keyword]) -> dict[str, Keyword]:
    """A keyword gives its field its name. If that is taken, its role comes first: `policy_rate`."""
    uses = Counter([*_TAKEN, *ARGUMENTS, *declared.model_fields, *(each.name for each in keywords)])
    fields = {}
    for each in keywords:
        taken = hasattr(declared, each.name) or each.name.startswith("model_")
        name = f"{each.role}_{each.name}" if taken or uses[each.name] > 1 else each.name
        fields[f"own_{name}" if name != each.name and name in uses else name] = each
    return fields


@cache
def _widened(
    declared: type[Parameters],
    functions: tuple[tuple[str, str], ...],
    keywords: tuple[tuple[str, Keyword], ...],
) -> type[Parameters]:
    if not functions and not keywords:
        return declared
    fields: dict[str, Any] = {}
    for name, each in keywords:
        about = f"The keyword {each.name} of your {each.role or 'function, which it has lost'}."
        fields[name] = each.kind, parameter(each.default, name, about, live=each.live)
    widened: type[Parameters] = create_model(declared.__name__, __base__=declared, **fields)
    widened.functions, widened.keywords = dict(functions), dict(keywords)
    return widened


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
        kind=kind if isinstance(kind, type) else str,
    )


def _range_in_words(field: Any) -> str:
    bounds = {
        kind: f"{getattr(bound, kind):,}"
        for bound in field.metadata
        for kind in ("ge", "gt", "le", "lt")
        if hasattr(bound, kind)
    }
    noun = {int: "a whole number", str: "text"}.get(field.annotation, "a number")
    if bounds.keys() == {"ge", "le"}:
        return f"{noun} from {bounds['ge']} to {bounds['le']}"
    words = {"ge": "at least", "gt": "above", "le": "at most", "lt": "below"}
    limits = " and ".join(f"{words[kind]} {bounds[kind]}" for kind in words if kind in bounds)
    return f"{noun} {limits}".strip()
