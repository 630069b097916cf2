"""Reading what matplotlib has drawn."""

from xml.etree import ElementTree

import numpy as np
from matplotlib.lines import Line2D

from gentsp_tui.formats.pictures.paper.pages import page_of
from gentsp_tui.formats.pictures.paper.settings import own_settings


def texts_in(svg):
    return [each.text for each in ElementTree.fromstring(svg).findall(".//{*}text")]


class Drawn:
    """The texts and the markers within a picture's frame, as the renderer measures them."""

    def __init__(self, content):
        with own_settings():
            page = page_of("Heading", content)
            (self.axes,), renderer = page.figure.axes, page.agg.get_renderer()
            self.frame = self.axes.get_window_extent()
            self.texts = [(x.get_text(), x.get_window_extent(renderer)) for x in self.axes.texts]
        self.markers = [
            (centre, line.get_markersize() / 2 * page.figure.dpi / 72)
            for line in self.axes.findobj(Line2D)
            if line in self.axes.lines and line.get_linestyle() == "None"
            for centre in self.axes.transData.transform(line.get_xydata())
        ]

    def overlaps(self):
        """List the texts that cover another, a marker, or the frame. A number may have its disc."""
        found = []
        for place, (text, box) in enumerate(self.texts):
            found += [(text, other) for other, its in self.texts[:place] if box.overlaps(its)]
            if not (self.frame.contains(*box.p0) and self.frame.contains(*box.p1)):
                found.append((text, "the frame"))
            for centre, radius in self.markers:
                covers = np.hypot(*(centre.clip(box.p0, box.p1) - centre)) < radius
                is_its_own = (
                    text.isdecimal()
                    and box.contains(*centre)
                    and (abs(centre[0] - (box.x0 + box.x1) / 2) < 0.1)
                )
                if covers and not is_its_own:
                    found.append((text, "a marker"))
        return found
