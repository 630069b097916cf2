"""A reader who does all that a walkthrough says, in the order of the page."""

import contextlib
import io
import re
import shlex
from importlib.util import find_spec
from pathlib import Path

from docs.generators import DOCS
from gentsp_tui.cli.commands.app import app as app_command
from gentsp_tui.cli.main import run
from gentsp_tui.cli.problem_options import load_problem
from tests.tui.driving import using

SCREEN = (120, 32)
_INSTRUCTIONS = re.compile(
    r"<kbd>(?P<key>.*?)</kbd>"
    r"|^\$ gentsp (?P<command>.*?)$"
    r"|^```(?:python|toml)\n(?P<file>.*?)^```"
    r"|\]\(pictures/(?P<picture>.*?)\)",
    re.M | re.S,
)
_KEYS = {"Enter": ["enter"], "Esc": ["escape"], "↓": ["down"], "→": ["right"]}
_KEYS |= {"space": ["space"], "PgUp": ["pageup"], "PgDn": ["pagedown"]}
_APP_OPTIONS = ("low_bandwidth", "ascii_only", "frame_rate", "no_store", "policy", "run")
_APP_OPTIONS += ("algorithm", "preset", "params", "run_code", "settings", "initial", "keep", "now")


class Reader:
    """Each method carries out the page's next instruction, and fails if that is another one."""

    def __init__(self, name: str, screenshots: bool) -> None:
        self._screenshots = screenshots
        page = (DOCS / "walkthroughs" / f"{name}.md").read_text(encoding="utf-8")
        self.left = [
            (each.lastgroup, each[each.lastgroup]) for each in _INSTRUCTIONS.finditer(page)
        ]
        self.pictures: dict[str, str | Path] = {}
        """Each name has an SVG of the screen, or a file that a command wrote."""

    def run(self, status: int = 0) -> str:
        """Run the next command, and give its standard output."""
        command = self._next("command")
        with contextlib.redirect_stdout(io.StringIO()) as output:
            assert run(shlex.split(command)) == status, command
        return output.getvalue()

    @contextlib.asynccontextmanager
    async def in_the_app(self):
        """The next command opens the app, here without a terminal."""
        options = app_command.make_context("app", shlex.split(self._next("command"))).params
        source, _ = options.pop("problem"), options.pop("seed")
        assert not any(options.pop(name) for name in _APP_OPTIONS)
        async with using(load_problem(source, options), SCREEN) as self.user:
            yield self.user

    async def press(self, *keys: str) -> None:
        """A word that names no key is typed."""
        for key in keys:
            assert self._next("key") == key
            await self.user.press(*_KEYS.get(key, key))

    def save(self, name: str) -> None:
        Path(name).write_text(self._next("file"), encoding="utf-8")

    async def look(self) -> None:
        name = self._next("picture")
        if self._screenshots:
            await self.user.pilot.pause(0.3)
            self.pictures[name] = self.user.app.export_screenshot()

    def look_at(self, name: str) -> None:
        assert Path(name).stat().st_size
        self.pictures[self._next("picture")] = Path(name).absolute()

    def _next(self, kind: str) -> str:
        found, text = self.left.pop(0)
        assert found == kind, f"the page has the {found} {text!r} here, and no {kind}"
        # Where OSRM cannot be installed, the extract gives only the addresses.
        return text if find_spec("osrm") else text.replace("--roads", "--addresses")
