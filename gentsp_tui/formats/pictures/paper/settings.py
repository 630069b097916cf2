"""matplotlib's global state, which is borrowed for one picture at a time and then given back."""

import contextlib
import logging
import os
import sys
import threading
import warnings
from collections.abc import Iterator
from typing import Any

from gentsp_tui.formats.pictures.inks import Ink

_LOCK = threading.Lock()
_SETTINGS = {
    "text.parse_math": False,
    "text.hinting": "no_hinting",  # A text then has the same width in every format.
    "font.sans-serif": ["DejaVu Sans"],  # This font comes with matplotlib.
    "font.size": 8,
    "text.color": Ink.TEXT.colour,
    "axes.edgecolor": Ink.MUTED.colour,
    "axes.linewidth": 0.6,
    "axes.labelsize": 9,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "lines.solid_capstyle": "round",
    "path.simplify_threshold": 0.05,
    "agg.path.chunksize": 10_000,  # A long tour that crosses itself overflows Agg in one piece.
    "svg.fonttype": "none",
    "svg.hashsalt": "gentsp",
    "pdf.fonttype": 42,
}


@contextlib.contextmanager
def own_settings() -> Iterator[None]:
    """Draw with our settings in place of the user's, and keep matplotlib's remarks quiet."""
    with _LOCK, _unlogged("matplotlib"), _unlogged("fontTools"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        _import_matplotlib()
        import matplotlib

        settings: dict[Any, Any] = {
            name: matplotlib.rcParamsDefault[name]
            for name in matplotlib.rcParamsDefault
            if not name.startswith("backend")
        }
        settings.update(_SETTINGS)
        with matplotlib.rc_context(settings):
            yield


@contextlib.contextmanager
def _unlogged(name: str) -> Iterator[None]:
    logger = logging.getLogger(name)
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        logger.setLevel(level)


def _import_matplotlib() -> None:
    """Import it even if MPLBACKEND names a backend that is missing, as in a notebook's shell."""
    if "matplotlib" in sys.modules or not (backend := os.environ.get("MPLBACKEND")):
        return
    del os.environ["MPLBACKEND"]
    try:
        import matplotlib
    finally:
        os.environ["MPLBACKEND"] = backend
    with contextlib.suppress(ValueError):
        matplotlib.rcParams["backend"] = backend
