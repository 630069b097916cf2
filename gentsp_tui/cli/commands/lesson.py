"""`gentsp lesson`."""

from pathlib import Path
from typing import Any

import click

from gentsp_tui.cli.launching import check_the_terminal, launch, screen_options
from gentsp_tui.cli.messages import Status, say, show
from gentsp_tui.cli.result_options import run_code_option


@click.command()
@click.argument("name", metavar="[NAME | FILE.toml]", required=False)
@run_code_option
@screen_options
def lesson(name: str | None, run_code: bool, **screen: Any) -> int:
    """Play a lesson in the app. Without a name, list the bundled ones.

    N goes on to the next scene, and B goes back. In the app, A adds the screen to a lesson.
    """
    from gentsp_tui.lessons.catalogue import bundled_lessons, lesson_path
    from gentsp_tui.model.errors import unknown

    if name is None:
        for each in bundled_lessons():
            show(f"{each.name:<12}{each.title}\n{'':<12}{each.about}")
        say("To play one: gentsp lesson NAME")
        return Status.DONE
    path = Path(name) if Path(name).is_file() else lesson_path(name)
    if not path.suffix and not path.exists():
        raise unknown("lesson", name, [each.name for each in bundled_lessons()])
    from gentsp_tui.lessons.file import read_lesson
    from gentsp_tui.runs.parameter_files import refuse_code

    read = read_lesson(path)
    if not run_code:
        refuse_code(path, read.code)
    check_the_terminal("a lesson needs a terminal")
    return launch(read.scenes[0].problem, read, **screen)
