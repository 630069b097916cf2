"""Choosing a lesson, and reading it."""

from pathlib import Path
from typing import Any

from textual.app import App
from textual.content import Content

from gentsp_tui.lessons.catalogue import FIRST_LESSON, bundled_lessons, lesson_path
from gentsp_tui.lessons.file import Lesson, read_lesson
from gentsp_tui.model.errors import InputError
from gentsp_tui.tui.dialogs.base import Question, Refusal
from gentsp_tui.tui.dialogs.code import code_question
from gentsp_tui.tui.dialogs.files import file_opener
from gentsp_tui.tui.dialogs.search import Entry, Search
from gentsp_tui.tui.threads import off_screen


async def ask_for_lesson(app: App[Any], first: bool, ends_runs: bool) -> Lesson | None:
    """Take the first bundled lesson, or else offer them all and a file."""
    path: Path | None = lesson_path(FIRST_LESSON)
    if not first:
        entries = [
            Entry(each.name, Content(each.title), f"{each.title} {each.name}", each.about)
            for each in await off_screen(app, bundled_lessons)
        ]
        entries.append(
            Entry(
                "", Content("A file…"), "A file", "The key A adds a screen to a lesson of your own."
            )
        )
        if (chosen := await app.push_screen_wait(Search("Choose a lesson", entries))) is None:
            return None
        path = (
            lesson_path(chosen)
            if chosen
            else await app.push_screen_wait(file_opener("Open a lesson"))
        )
    try:
        lesson = await off_screen(app, read_lesson, path) if path else None
    except InputError as error:
        app.push_screen(Refusal("Cannot open the lesson", str(error)))
        return None
    if lesson and lesson.code and not await app.push_screen_wait(code_question(lesson.code)):
        return None
    question = Question(
        "Begin the lesson", "This ends any study, and the runs, which stay in tab 6. Go on?"
    )
    return lesson if lesson and (not ends_runs or await app.push_screen_wait(question)) else None
