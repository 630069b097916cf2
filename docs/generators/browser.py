"""Pictures of the app's screen and of HTML pages, taken by chromium without a network."""

import os
import re
import subprocess
import tempfile
from pathlib import Path

from PIL import Image

SCALE = 0.72
OFFLINE_FLAGS = [
    f"--disable-{each}"
    for each in ("quic", "background-networking", "component-update", "sync", "gpu")
]


def page_picture(html: str, width: int, height: int) -> Image.Image:
    with tempfile.TemporaryDirectory() as folder:
        page, picture = Path(folder, "page.html"), Path(folder, "page.png")
        page.write_text(html, encoding="utf-8")
        command = ["chromium", "--headless", "--no-first-run", f"--user-data-dir={folder}"]
        command += OFFLINE_FLAGS
        if os.geteuid() == 0:
            command.append("--no-sandbox")
        command += [f"--window-size={width},{height}", f"--screenshot={picture}"]
        subprocess.run([*command, page.as_uri()], check=True, capture_output=True)
        return Image.open(picture).convert("RGB")


def screen_picture(svg: str) -> Image.Image:
    """Take a picture of the SVG from Textual's `export_screenshot`."""
    svg = re.sub(r"@font-face\s*{[^}]*}", "", svg).replace("Fira Code", "DejaVu Sans Mono")
    width, height = map(float, re.search(r'viewBox="0 0 ([\d.]+) ([\d.]+)', svg).groups())
    html = '<meta charset="utf-8"><body style="margin:0;overflow:hidden;background:#292929">'
    return page_picture(html + svg, round(width * SCALE), round(height * SCALE))
