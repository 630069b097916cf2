"""Writes parameters.md from the declarations, and app.png from a real run of the app.

    python docs/generate.py [parameters] [picture]

The picture needs chromium on the PATH, and the font DejaVu Sans Mono.
"""

import asyncio
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from gentsp_tui import read_problem
from gentsp_tui.formats.text.tabulating import Table
from gentsp_tui.solvers.parameters import format_value
from gentsp_tui.solvers.registry import SOLVERS, solver_named
from gentsp_tui.tui.app import GenTSP

DOCS = Path(__file__).parent
INTRODUCTION = """# Parameters

`python docs/generate.py` writes this page from the code. Set a parameter in the app's form, by
`--set NAME=VALUE`, or in a [parameter file](files.md#parameter-files). The first preset of each
solver is its default. All can change during a run, but those marked *fixed*."""


def parameters_page() -> str:
    parts = [INTRODUCTION]
    for name in SOLVERS:
        solver = solver_named(name)
        rows = [
            [
                each.name + (f" ({each.symbol})" if each.symbol else ""),
                *(format_value(getattr(preset, each.name)) for preset in solver.presets.values()),
                f"{each.help} {'Takes' if each.live else 'Fixed; takes'} {each.allowed}.",
            ]
            for each in next(iter(solver.presets.values())).declarations().values()
        ]
        table = Table(["Name", *solver.presets, "Meaning"], rows)
        parts += [
            f"## `{name}`: {solver.title}",
            solver.summary.partition("\n")[0],
            table.as_markdown(),
        ]
    return "\n\n".join(parts) + "\n"


async def screenshot() -> str:
    """The genetic algorithm on tsp442, a little after a live edit."""
    app = GenTSP(read_problem("tsp442"), store_runs=False)
    async with app.run_test(size=(132, 38)) as pilot:

        async def until(generation: int) -> None:
            while app.pane.controller.run.snapshot().steps < generation:
                await asyncio.sleep(0.05)

        await pilot.press("3")
        await pilot.press("s")
        await until(15)
        app.pane.edit("mutation_probability", "0.9")
        await until(36)
        return app.export_screenshot()


def write_picture(folder: Path) -> None:
    svg = re.sub(r"@font-face\s*{[^}]*}", "", asyncio.run(screenshot()))
    width, height = map(float, re.search(r'viewBox="0 0 ([\d.]+) ([\d.]+)', svg).groups())
    page = folder / "app.html"
    html = '<meta charset="utf-8"><body style="margin:0;overflow:hidden">'
    page.write_text(html + svg.replace("Fira Code", "DejaVu Sans Mono"), encoding="utf-8")
    offline = ["quic", "background-networking", "component-update", "sync", "gpu"]
    command = ["chromium", "--headless", "--no-first-run", f"--user-data-dir={folder}"]
    command += [f"--disable-{each}" for each in offline] + ["--no-sandbox"] * (os.geteuid() == 0)
    command += [f"--window-size={width:.0f},{height:.0f}", "--default-background-color=00000000"]
    subprocess.run([*command, f"--screenshot={DOCS / 'app.png'}", page.as_uri()], check=True)


if __name__ == "__main__":
    wanted = sys.argv[1:] or ["parameters", "picture"]
    if "parameters" in wanted:
        (DOCS / "parameters.md").write_text(parameters_page(), encoding="utf-8")
    if "picture" in wanted:
        with tempfile.TemporaryDirectory() as temporary:
            os.environ["GENTSP_HOME"] = temporary
            write_picture(Path(temporary))
