"""Reading a TOML file whose tables are declared as models, with errors in plain words."""

from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, ValidationError

from gentsp_tui.formats.errors import naming
from gentsp_tui.formats.stored.parameters import read_toml
from gentsp_tui.model.errors import InputError, unknown


class Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False)


Model = TypeVar("Model", bound=Strict)


def read_model(path: Path, kind: type[Model]) -> Model:
    values = read_toml(path)
    with naming(str(path)):
        return validated(values, kind)


def validated(values: dict[str, Any], kind: type[Model]) -> Model:
    try:
        return kind.model_validate(values)
    except ValidationError as error:
        first = min(error.errors(), key=lambda each: each["type"] != "extra_forbidden")
        model, where = kind, list[str]()
        for part in first["loc"]:
            if isinstance(part, int):
                where.append(str(part + 1))
            elif part in model.model_fields:
                where.append(part)
                model = _model_in(model.model_fields[part].annotation) or model
        if first["type"] == "extra_forbidden":
            raise unknown("key", str(first["loc"][-1]), model.model_fields) from None
        what = "it should be a table" if first["type"] == "model_type" else first["msg"].lower()
        raise InputError(f"{' '.join(where)}: {what}") from None


def _model_in(annotation: Any) -> Any:
    if (
        isinstance(annotation, type)
        and not get_args(annotation)
        and issubclass(annotation, BaseModel)
    ):
        return annotation
    return next(filter(None, map(_model_in, get_args(annotation))), None)
