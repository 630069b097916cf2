"""Adding a scene to a lesson's file."""

import os
from collections.abc import Mapping
from itertools import count
from pathlib import Path
from typing import Any

from gentsp_tui.experiments.studies.writing import problem_entry
from gentsp_tui.formats.files.source import read_bytes
from gentsp_tui.formats.files.writing import check_writable, write_file
from gentsp_tui.formats.problems.writing import write_problem
from gentsp_tui.formats.stored.parameters import toml_lines
from gentsp_tui.lessons.file import read_lesson
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.asking import as_typed
from gentsp_tui.solvers.plugins.code import is_code


def add_scene(path: Path, problem: Problem, scene: Mapping[str, Any]) -> int:
    """Append a scene, and return its number. The rest of the file stays as its author wrote it."""
    check_writable(path)
    if path.exists() and path.stat().st_size:
        read_lesson(path)
        before = read_bytes(path).rstrip(b"\r\n") + b"\n"
    else:
        before = toml_lines({"title": path.stem}).encode()
    entry = _nearby(_entry_for(problem, path), path.parent)
    own = {
        key: _nearby(value, path.parent)
        for key, value in scene.items()
        if key not in ("title", "text")
    }
    text = toml_lines({"title": scene["title"], "text": scene["text"], "problem": entry, **own})
    contents, draft = (
        before + f"\n[[scenes]]\n{text}".encode(),
        path.with_name(f".{path.name}.draft"),
    )
    try:
        write_file(draft, contents)
        scenes = read_lesson(draft).scenes
    finally:
        draft.unlink(missing_ok=True)
    if not scenes[-1].problem.has_cities_of(problem):
        raise InputError("the problem's file no longer holds these cities: open it again")
    write_file(path, contents)
    return len(scenes)


def _entry_for(problem: Problem, lesson: Path) -> dict[str, object]:
    """A problem that no file holds is saved beside the lesson."""
    if problem.origin.path is not None and not problem.stop_data.edited:
        return problem_entry(problem)
    if problem.roads is not None:
        raise InputError("a problem by road has to be in a file: in tab 1, E and then s saves it")
    suffix = ".csv" if problem.matrix is None else ".tsp"
    contents = write_problem(problem, suffix)
    contents = contents.encode() if isinstance(contents, str) else contents
    files = (lesson.with_name(f"{lesson.stem}-{number}{suffix}") for number in count(1))
    file = next(each for each in files if not each.exists() or read_bytes(each) == contents)
    write_file(file, contents)
    metric = {"metric": problem.metric.value} if problem.matrix is None else {}
    return {"path": str(file.absolute()), "name": problem.name, **metric, **as_typed(problem)}


def _nearby(value: Any, folder: Path, key: str = "") -> Any:
    """Name the files in the lesson's folder from there, so that the folder can be moved."""
    if isinstance(value, dict):
        return {name: _nearby(each, folder, name) for name, each in value.items()}
    if isinstance(value, list):
        return [_nearby(each, folder) for each in value]
    is_a_file = isinstance(value, str) and (key == "path" or is_code(value))
    return value.removeprefix(f"{folder.absolute()}{os.sep}") if is_a_file else value
