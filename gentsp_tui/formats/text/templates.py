"""The templates of web pages, in which whatever a user wrote stays text."""

from functools import cache
from pathlib import Path

import jinja2

from gentsp_tui.model.text import printable


@cache
def template_at(path: Path) -> jinja2.Template:
    environment = jinja2.Environment(
        autoescape=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    return environment.from_string(path.read_text("utf-8"))
