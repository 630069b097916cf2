"""What is said about a stage: one sentence, and perhaps a formula.

They are templates for `str.format`, which `runs/caption_writer.py` fills in the user's terms.
Beside the caption's own terms, they may name these of the stage:

    node                        the node that it is about
    kept, out, in, from_a, ...  its edges in each role
    length, gain                its figures
    outcome                     the gain in words, such as "gains 12" or "adds 3"

Beside Python's own formats, there are these:

    city, label     a node, as "city 4" or as "4"; or by its name
    edges, count    edges, as "3–4 and 7–9" if they are few; or as "2 edges"
    length, sum     the length of edges, as "27" or as "(12 + 15)"
    length, rough   a number in the user's unit of length, in full or to three figures
    length          also a pair of sets of edges, as the first's length less the second's
    span            a distance between points of `Context.flat_points`
"""

from collections.abc import Mapping
from typing import NamedTuple

GAIN = "gain = {out:sum} − {in:sum} = {gain:length}"


class Caption(NamedTuple):
    sentence: str
    formula: str
    """Each part after a semicolon begins a new line."""
    value: str
    """In a step that is not about tours, the list shows this in place of a length."""
    terms: Mapping[str, object]
    """A user's text goes here, and never into a template."""


def say(sentence: str, formula: str = "", value: str = "", **terms: object) -> Caption:
    return Caption(sentence, formula, value, terms)


def replacing(subject: str, **terms: object) -> Caption:
    """Say which edges `subject` exchanges, and what that gains."""
    sentence = subject + " replaces {out:edges} by {in:edges}, which {outcome}."
    return Caption(sentence, GAIN, "", terms)
