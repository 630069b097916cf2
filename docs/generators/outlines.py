"""The package's coastlines and borders, from world-atlas's TopoJSON of Natural Earth."""

import numpy as np

from gentsp_tui.formats.geo import outlines


def write_outlines(topology: dict) -> None:
    """Give each arc once, without the edges that only close a shape along ±180° or the pole."""
    scale, shift = (np.array(topology["transform"][key]) for key in ("scale", "translate"))
    arcs = [(np.cumsum(arc, axis=0) * scale + shift)[:, ::-1] for arc in topology["arcs"]]
    places = np.concatenate(arcs)
    at_the_cut = np.abs(places[:, 1]) > 179.999
    unreal = (at_the_cut[1:] & at_the_cut[:-1]) | (np.minimum(places[1:], places[:-1])[:, 0] < -89)
    unreal[np.cumsum(list(map(len, arcs)))[:-1] - 1] = True
    steps = np.diff(np.rint(places * outlines.STEPS_IN_A_DEGREE), axis=0, prepend=0).T
    breaks = np.flatnonzero(unreal).astype(np.int32)
    np.savez_compressed(outlines.FILE, steps=np.ascontiguousarray(steps, np.int32), breaks=breaks)
