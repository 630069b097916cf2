"""The dialog that names a function of the user's."""

import os

from gentsp_tui.model.errors import InputError
from gentsp_tui.solvers.plugins.code import CODE_FORM, as_name, is_code
from gentsp_tui.tui.dialogs.base import FormDialog
from gentsp_tui.tui.widgets.form import Field

_FIELD = Field("code", "Function", f"As {CODE_FORM}. It will run as you.", numeric=False)


def code_dialog(title: str, introduction: str) -> FormDialog[str]:
    def check(values: dict[str, str]) -> str:
        name: str = as_name(values["code"].strip())
        if not is_code(name):
            raise InputError(f"name it as {CODE_FORM}, such as mine.py:search")
        if not os.path.isfile(file := name.rpartition(":")[0]):  # noqa: PTH113 - `Path` raises.
            raise InputError(f"there is no file {file}")
        return name

    return FormDialog(title, [_FIELD], {"code": ""}, check, introduction)
