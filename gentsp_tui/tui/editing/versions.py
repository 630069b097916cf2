"""The history that undo and redo move through."""

from typing import Generic, TypeVar

from gentsp_tui.model.errors import InputError

Work = TypeVar("Work")


class Versions(Generic[Work]):
    """The successive versions of something that is never changed in place."""

    def __init__(self, first: Work) -> None:
        self._all, self._place = [first], 0

    @property
    def present(self) -> Work:
        return self._all[self._place]

    def add(self, version: Work) -> None:
        self._place += 1
        self._all[self._place :] = [version]

    def go(self, direction: int) -> None:
        if not 0 <= self._place + direction < len(self._all):
            raise InputError(f"there is nothing to {'undo' if direction < 0 else 'redo'}")
        self._place += direction
