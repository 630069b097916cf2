"""Windows of time, as sorted lists in which no two touch. Both ends of a window belong to it."""

from collections.abc import Iterable, Sequence

from gentsp_tui.model.fleet.vehicles import Window


def united(windows: Iterable[Window]) -> list[Window]:
    result: list[Window] = []
    for opens, closes in sorted(windows):
        if result and opens <= result[-1][1]:
            result[-1] = result[-1][0], max(closes, result[-1][1])
        else:
            result.append((opens, closes))
    return result


def without(windows: Sequence[Window], pause: Window) -> list[Window]:
    """Take a pause out of the windows. A service may begin at the moment that the pause does."""
    before = [(opens, min(closes, pause[0])) for opens, closes in windows if opens < pause[0]]
    after = [(max(opens, pause[1]), closes) for opens, closes in windows if closes > pause[1]]
    return united(before + after)


def within(windows: Sequence[Window], bounds: Window) -> list[Window]:
    """Cut the windows down to the bounds. If none is left, give one that no time is in."""
    cut = [(max(opens, bounds[0]), min(closes, bounds[1])) for opens, closes in windows]
    return [each for each in cut if each[0] <= each[1]] or cut[-1:]
