"""The dialogs that name a function of the user's, and that ask before one runs."""

import os
from collections.abc import Sequence

from gentsp_tui.model.errors import InputError
from gentsp_tui.model.text import enumerated
from gentsp_tui.solvers.plugins.code import CODE_FORM, as_name, is_code, is_command, short_name
from gentsp_tui.tui.dialogs.base import FormDialog, Question
from gentsp_tui.tui.widgets.form import Field

_FIELD = Field("code", "Function", f"As {CODE_FORM}. It will run as you.", numeric=False)


def code_question(code: Sequence[str]) -> Question:
    names = enumerated([short_name(each) if is_command(each) else each for each in code], most=4)
    return Question(
        "Run code", f"This file names the code {names}, which would run as you. Use it?"
    )


def code_dialog(title: str, introduction: str) -> FormDialog[str]:
    def check(values: dict[str, str]) -> str:
        name: str = as_name(values["code"].strip())
        if not is_code(name):
            raise InputError(f"name it as {CODE_FORM}, such as mine.py:search")
        if not os.path.isfile(file := name.rpartition(":")[0]):  # noqa: PTH113 - `Path` raises.
            raise InputError(f"there is no file {file}")
        return name

    return FormDialog(title, [_FIELD], {"code": ""}, check, introduction)
