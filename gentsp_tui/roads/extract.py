"""An extract of OpenStreetMap, which OSRM prepares once and then answers from in this process."""

import re
import shutil
import subprocess
import sys
import time
import weakref
from collections.abc import Callable, Sequence
from importlib import metadata, util
from pathlib import Path
from typing import Any, NamedTuple

from gentsp_tui.formats.geo.extracts import cached_for, suffix_of
from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.text import format_duration
from gentsp_tui.model.validation.resources import available_threads
from gentsp_tui.model.validation.size_limits import check_memory
from gentsp_tui.roads.router import Report, Router, refusal

_POLL_SECONDS = 0.1
_LARGE_BYTES = 30_000_000


class Needs(NamedTuple):
    """A rough estimate of the bytes and the time that preparing an extract takes."""

    memory: float
    disk: float
    seconds: float

    @classmethod
    def of(cls, size: int, profile: str) -> "Needs":
        weight = size if profile == "car" else 2 * size  # Walkers and cyclists have more ways.
        seconds = 1 + 4e-6 * weight / available_threads()
        return cls(memory=1e8 + 10 * weight, disk=4 * weight, seconds=seconds)

    def __str__(self) -> str:
        memory, disk = (f"{each / 1e9:,.1f} GB" for each in (self.memory, self.disk))
        return f"about {memory} of memory, {disk} of disk and {format_duration(self.seconds)}"


class Extract(Router):
    page = 1000

    def __init__(self, path: Path, profile: str, report: Report | None) -> None:
        """Open an extract. It is prepared first if need be, but only when `report` is given."""
        self.source, package = str(path.absolute()), _package()
        try:
            folder = cached_for(path, f"{profile}-{metadata.version('osrm-bindings')}")
            if not folder.exists():
                if report is None:
                    raise InputError(f"{path} is no longer prepared")
                _prepare(path, profile, package, folder, report)
        except OSError as error:
            raise InputError(f"cannot use {error.filename or path}: {error.strerror}") from None
        import osrm

        self._osrm = osrm
        try:
            self._engines = [
                osrm.OSRM(storage_config=str(folder / "map.osrm"), use_shared_memory=False)
            ]
        except RuntimeError:
            shutil.rmtree(folder, ignore_errors=True)
            raise InputError(f"the prepared copy of {path} was damaged: try again") from None
        # The bindings complain of any object that outlives Python, as a traceback can make it do.
        weakref.finalize(self, self._engines.clear)

    def table(self, lonlat: Reals, sources: Sequence[int], destinations: Sequence[int]) -> Any:
        options = {"sources": list(sources), "destinations": list(destinations)}
        return self._ask("Table", lonlat, annotations=["duration", "distance"], **options)

    def route(self, lonlat: Reals) -> Any:
        options = {"overview": "full", "geometries": "geojson", "continue_straight": False}
        return self._ask("Route", lonlat, **options)

    def _ask(self, service: str, lonlat: Reals, **options: object) -> Any:
        places = list(map(tuple, lonlat.tolist()))
        kind = getattr(self._osrm, f"{service}Parameters")
        try:
            return self._plain(
                getattr(self._engines[0], service)(
                    kind(coordinates=places, generate_hints=False, **options)
                )
            )
        except RuntimeError as error:
            raise refusal(f"OSRM answered of {self.source}: {error}", lonlat) from None

    def _plain(self, value: Any) -> Any:
        """Copy a reply into Python's own dicts and lists."""
        if isinstance(value, self._osrm.Object):
            return {key: self._plain(value[key]) for key in value}
        if not isinstance(value, self._osrm.Array):
            return value
        items = list(value)
        nested = items and isinstance(items[0], self._osrm.Object | self._osrm.Array)
        return list(map(self._plain, items)) if nested else items


def _package() -> Path:
    found = util.find_spec("osrm")
    if found and found.origin and (Path(found.origin).parent / "bin").is_dir():
        return Path(found.origin).parent
    way = "install the extra: pip install '.[roads]'"
    if sys.version_info < (3, 12):
        way = "use Python 3.12 or newer, with the extra roads"
    raise InputError(f"to go by an extract, {way}; or give --roads the URL of an OSRM server")


def _prepare(path: Path, profile: str, package: Path, folder: Path, report: Report) -> None:
    """Prepare the extract in a draft folder, and then rename that. Other processes wait."""
    import fcntl

    size, draft = path.stat().st_size, folder.with_name(f".{folder.name}")
    needs, began = Needs.of(size, profile), time.monotonic()
    check_memory(needs.memory, f"preparing {path.name}, by a rough estimate,")
    if needs.disk > (free := shutil.disk_usage(folder.parent).free):
        raise InputError(
            f"preparing {path.name} takes {needs}, and {folder.parent} has {free / 1e9:,.1f} GB"
        )
    text = f"Preparing {path.name}, once"
    if size > _LARGE_BYTES:
        text += f": it takes {needs}"

    def wait() -> None:
        spent = time.monotonic() - began
        report(text, spent / max(needs.seconds, spent + needs.seconds / 4))
        time.sleep(_POLL_SECONDS)

    with folder.with_name(f".{folder.name}.lock").open("w") as lock:
        while True:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                break
            except BlockingIOError:
                wait()
        if folder.exists():
            return
        shutil.rmtree(draft, ignore_errors=True)
        try:
            draft.mkdir()
            link = draft / f"map{suffix_of(path)}"
            link.symlink_to(path.resolve())
            lua = str(package / "share/profiles" / f"{profile}.lua")
            for program, *arguments in (
                ("extract", "-p", lua, link.name),
                ("contract", "map.osrm"),
            ):
                command = [str(package / f"bin/osrm-{program}"), "-l", "WARNING", *arguments]
                if complaint := _run([*command, "-t", str(available_threads())], draft, wait):
                    raise InputError(
                        f"OSRM cannot prepare {path} for the profile {profile}: {complaint}"
                    )
            link.unlink()
            draft.rename(folder)
        finally:
            shutil.rmtree(draft, ignore_errors=True)


def _run(command: list[str], folder: Path, wait: Callable[[], None]) -> str:
    """Run a program, and return its complaint if it fails. It is killed if `wait` raises."""
    with (folder / "log").open("w+", errors="replace") as log:
        process = subprocess.Popen(
            command, cwd=folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log
        )
        try:
            while process.poll() is None:
                wait()
        finally:
            process.kill()
            process.wait()
        log.seek(0)
        lines = re.sub(r"\x1b\[\d*m|\[[^\]\n]*\] ", "", log.read()).strip().splitlines()
    if process.returncode == -9:
        return "it was killed, perhaps for want of memory"
    return " ".join(lines[-2:] or ["it failed"])[:200] if process.returncode else ""
