"""A run's page: one HTML file that plays its frames, and makes no request."""

import base64
import hashlib
import json
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.formats.pictures.plot import Plot
from gentsp_tui.formats.pictures.scene import SceneAtStep, frame_milliseconds
from gentsp_tui.formats.pictures.web.charts import chart_data
from gentsp_tui.formats.pictures.web.maps import Json, scenes_data
from gentsp_tui.formats.text.templates import template_at
from gentsp_tui.model.arrays import evenly_spaced

_FOLDER = Path(__file__).parent
_MOST_BYTES = 1_600_000
"""The maps and frames take about so much, unless the first frame and the last alone take more."""


def write_page(
    frames: Sequence[SceneAtStep], charts: Iterable[tuple[str, Plot]], thinned: bool, **texts: Any
) -> str:
    """Fill page.html with the `texts`. `thinned` says that frames were left out for their size."""
    maps, drawn = scenes_data([frame.scene for frame in frames])
    *earlier, last = (data | {"step": at.step} for data, at in zip(drawn, frames, strict=True))
    kept = [*_fitting(earlier, _MOST_BYTES - len(_as_json([maps, last]))), last]
    steps = [frame["step"] for frame in kept]
    data = {
        "maps": maps,
        "frames": kept,
        "charts": [data for each in charts if (data := chart_data(*each, steps))],
        "milliseconds": frame_milliseconds(len(kept)),
    }
    script = (_FOLDER / "page.js").read_text("utf-8")
    return template_at(_FOLDER / "page.html").render(
        data=_as_json(data),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        style=(_FOLDER / "page.css").read_text("utf-8"),
        inks=Ink,
        frame_count=len(kept),
        thinned=thinned or len(kept) < len(frames),
        credits=frames[-1].scene.credits,
        **texts,
    )


def _fitting(frames: Sequence[Json], room: int) -> list[Json]:
    """Keep as many evenly spaced frames as fit in so many bytes, and at least the first."""
    sizes = [len(_as_json(frame)) for frame in frames]
    counts = (n for n in range(len(frames) + 1) if sum(evenly_spaced(sizes, n)) <= room)
    return evenly_spaced(frames, max([1, *counts]))


def _as_json(value: object) -> str:
    """Write it without any "<", so that no text can end the element that holds it."""
    return json.dumps(value, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
