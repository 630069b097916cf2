"""What a solver's tab looks at. It is always exactly one of these."""

from dataclasses import dataclass
from typing import TypeAlias

from gentsp_tui.runs.recording.timeline import Moment


@dataclass(frozen=True)
class Live:
    """The run as it stands."""


@dataclass(frozen=True, eq=False)
class Past:
    """An earlier tour of the run."""

    moment: Moment


@dataclass(frozen=True)
class Stages:
    """The stages of the last step, in a list beside the map."""


@dataclass(frozen=True)
class Moves:
    """The stages of each step in turn. The run stays paused, and steps when all have been shown."""

    playing: bool = False
    listed: bool = False
    """Whether the list of stages is open too."""


View: TypeAlias = Live | Past | Stages | Moves


def shows_a_stage(view: View) -> bool:
    return isinstance(view, Stages | Moves)


def lists_stages(view: View) -> bool:
    return isinstance(view, Stages) or (isinstance(view, Moves) and view.listed)


def is_playing(view: View) -> bool:
    return isinstance(view, Moves) and view.playing
