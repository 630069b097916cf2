"""The dialog that saves a map or a chart as a picture."""

from pathlib import Path

from gentsp_tui.formats.files.writing import check_writable, write_file
from gentsp_tui.formats.pictures.files import PICTURE_SUFFIXES, Picture, write_picture
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.text import enumerated
from gentsp_tui.tui.dialogs.base import FormDialog
from gentsp_tui.tui.dialogs.files import FILE_FIELD, Target

_ENDINGS = enumerated(PICTURE_SUFFIXES, conjunction="or")
_HOW = f"End the name with {_ENDINGS}."


def picture_saver(name: str, picture: Picture) -> FormDialog[Path]:
    target = Target()

    def save(values: dict[str, str]) -> Path:
        suffix = Path(values["file"].strip()).suffix.lower()
        if suffix not in PICTURE_SUFFIXES:
            raise InputError(f"end the name with {_ENDINGS}")
        path = target.of(values["file"], check_writable)
        write_file(path, lambda: write_picture(picture, suffix))
        return path

    return FormDialog(f"Save the {name}", [FILE_FIELD], {"file": f"{name}.png"}, save, _HOW)
