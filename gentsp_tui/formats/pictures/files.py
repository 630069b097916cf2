"""Maps and charts as the contents of files. Only a call of these functions imports matplotlib."""

from collections.abc import Sequence
from typing import NamedTuple

from gentsp_tui.formats.pictures.paper.settings import own_settings
from gentsp_tui.formats.pictures.plot import Plot
from gentsp_tui.formats.pictures.scene import Scene

PICTURE_SUFFIXES = (".png", ".svg", ".pdf")


class Picture(NamedTuple):
    heading: str
    content: Scene | Plot | Sequence[Scene | Plot]
    """Several maps or charts stand side by side, as panels."""
    titles: Sequence[str] = ()
    """Each panel stands under one of these. Without them, a map stands under its own title."""


def write_picture(picture: Picture, suffix: str) -> bytes:
    with own_settings():
        from gentsp_tui.formats.pictures.paper.pages import page_of

        return page_of(*picture).saved(suffix)


def write_bare_map(scene: Scene) -> str:
    """Give a small SVG without axes, title or legend, for a page that explains the map itself."""
    with own_settings():
        from gentsp_tui.formats.pictures.paper.pages import bare_page

        return bare_page(scene).saved(".svg").decode()


def write_animation(heading: str, scenes: Sequence[Scene]) -> bytes:
    """Give a GIF with a frame for each scene."""
    with own_settings():
        from gentsp_tui.formats.pictures.paper.animation import animated

        return animated(heading, scenes)
