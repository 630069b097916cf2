"""A chart of ranges as plain text, for the summary of an experiment."""

from collections.abc import Sequence

import plotext

from gentsp_tui.formats.pictures.ticks import round_ticks, tick_labels


def draw_ranges(ranges: Sequence[tuple[float, float, float]], width: int) -> str:
    """Draw a numbered line from each range's first value to its last, with a dot at the second."""
    low, high = min(each[0] for each in ranges), max(each[2] for each in ranges)
    margin = (high - low) * 0.04 or abs(high) * 0.01 or 1.0
    rows = list(range(len(ranges), 0, -1))
    plotext.terminal.limit(False, False)
    figure = plotext.figure
    figure.clear()
    figure.plot_size(width, len(ranges) + 3)
    figure.theme("colorless")
    for row, (least, middle, most) in zip(rows, ranges, strict=True):
        figure.draw(figure.signal([least, most], [row, row], marker="─").lines())
        figure.draw(figure.signal([middle], [row], marker="●"))
    ticks = round_ticks(low - margin, high + margin, max(2, width // 14))
    figure.ruler("x").lim(low - margin, high + margin).ticks(ticks, tick_labels(ticks))
    figure.ruler("y").lim(0.99, len(ranges) + 0.01).ticks(rows, list(map(str, reversed(rows))))
    return "\n".join(
        line.rstrip() for line in plotext.uncolorize(figure.build().string()).splitlines()
    )
