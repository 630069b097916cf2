"""The dialog that saves a map or a chart as a picture."""

from collections.abc import Callable
from pathlib import Path

from gentsp_tui.formats.files.writing import check_writable, write_file
from gentsp_tui.formats.pictures.drawing import Drawing
from gentsp_tui.formats.pictures.svg import as_svg
from gentsp_tui.model.errors import InputError
from gentsp_tui.tui.dialogs.base import FormDialog
from gentsp_tui.tui.dialogs.files import FILE_FIELD, Target

_HOW = "End the name with .png or .svg. For a chart, go to it first."


def picture_saver(name: str, draw: Callable[[], Drawing]) -> FormDialog[Path]:
    target = Target()

    def save(values: dict[str, str]) -> Path:
        from gentsp_tui.formats.pictures.raster import as_png

        writers: dict[str, Callable[[Drawing], str | bytes]] = {".png": as_png, ".svg": as_svg}
        write = writers.get(Path(values["file"].strip()).suffix.lower())
        if write is None:
            raise InputError("end the name with .png or .svg")
        path = target.of(values["file"], check_writable)
        write_file(path, write(draw()))
        return path

    return FormDialog(f"Save the {name}", [FILE_FIELD], {"file": f"{name}.png"}, save, _HOW)
