"""The pictures of the walkthroughs, from following each of them."""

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

COLOURS = 32
WIDEST_MAP = 800
PHONE_WIDTH, PHONE_HEIGHT = 500, 620
FROM_THE_FIRST_ROUTE = "<style>html {overflow: hidden} body > :not(section) {display: none}</style>"


def write_pictures() -> None:
    for name in WALKTHROUGHS:
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            os.environ["GENTSP_HOME"] = str(Path(folder, "home"))
            shutil.copytree(DOCS / "examples", "docs/examples")
            for file, seen in asyncio.run(followed(name, screenshots=True)).pictures.items():
                picture = _picture(seen).quantize(COLOURS, Image.Quantize.FASTOCTREE)
                picture.save(DOCS / "walkthroughs/pictures" / file, optimize=True)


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
