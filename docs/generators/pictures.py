"""The pictures of the walkthroughs, from following each of them, and the report's figures."""

import asyncio
import contextlib
import os
import shutil
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image

from docs.generators import DOCS
from docs.generators.browser import page_picture, screen_picture
from docs.generators.walkthroughs import WALKTHROUGHS, followed
from gentsp_tui.experiments.report.drawing import figure_paths, write_figure

COLOURS = 32
WIDEST_MAP = 800
FIGURE_REDUCTION = 2
PHONE_WIDTH, PHONE_HEIGHT = 500, 620
FROM_THE_FIRST_ROUTE = "<style>html {overflow: hidden} body > :not(section) {display: none}</style>"


def write_pictures() -> None:
    for name in WALKTHROUGHS:
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            os.environ["GENTSP_HOME"] = str(Path(folder, "home"))
            shutil.copytree(DOCS / "examples", "docs/examples")
            for file, seen in asyncio.run(followed(name, screenshots=True)).pictures.items():
                _save_small(_picture(seen), DOCS / "walkthroughs/pictures" / file)


def write_figures() -> None:
    for number, path in figure_paths(DOCS / "figures").items():
        write_figure(number, path, lambda *_: None)
        _save_small(Image.open(path).convert("RGB").reduce(FIGURE_REDUCTION), path)


def _save_small(picture: Image.Image, path: Path) -> None:
    """The octree keeps a screen's bright colours, but would turn a figure's pale bands white."""
    on_paper = picture.convert("L").getpixel((0, 0)) == 255
    method = Image.Quantize.MAXCOVERAGE if on_paper else Image.Quantize.FASTOCTREE
    picture.quantize(COLOURS * (1 + on_paper), method).save(path, optimize=True)


def _picture(seen: str | Path) -> Image.Image:
    if isinstance(seen, str):
        return screen_picture(seen)
    if seen.suffix == ".html":  # Two screens of a phone stand side by side.
        html = seen.read_text(encoding="utf-8") + FROM_THE_FIRST_ROUTE
        page = page_picture(html, PHONE_WIDTH, 2 * PHONE_HEIGHT)
        return Image.fromarray(np.hstack(np.array_split(np.asarray(page), 2)))
    picture = Image.open(seen).convert("RGB")
    picture.thumbnail((WIDEST_MAP, WIDEST_MAP))
    return picture
