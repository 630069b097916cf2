"""A sample of a sequence that may grow without end."""

from collections.abc import Callable, Iterable
from typing import Generic, TypeVar

Item = TypeVar("Item")


class Thinned(Generic[Item]):
    """A list of every item at first, then of every second, and so on, with the latest few."""

    def __init__(
        self,
        number: Callable[[Item], int],
        latest: int,
        items: Iterable[Item] = (),
        stride: int = 1,
        absorbed: Callable[[Item, Item], Item] = lambda _, following: following,
    ) -> None:
        """`absorbed` gives what the following item becomes when one is dropped."""
        self.items, self.stride = list(items), stride
        self._number, self._latest, self._absorbed = number, latest, absorbed

    def add(self, item: Item, most: int) -> None:
        self._append(item)
        while len(self.items) > most:
            self.stride *= 2
            items, self.items = self.items, []
            for each in items:
                self._append(each)

    def _append(self, item: Item) -> None:
        items = self.items
        items.append(item)
        place = len(items) - 1 - self._latest
        if place >= 0 and self._number(items[place]) % self.stride:
            dropped = items.pop(place)
            items[place] = self._absorbed(dropped, items[place])
