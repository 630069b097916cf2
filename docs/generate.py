"""Writes the parts of the manual that come from the code, or from real runs of the app.

    python docs/generate.py [parameters] [animation] [walkthroughs] [figures]
    python docs/generate.py outlines countries-50m.json
    python docs/generate.py week liechtenstein.osm.pbf

With no argument it writes parameters.md, the tables of fleets.md, app.gif, the walkthroughs'
pictures and the report's figures. The pictures need the extra `test`, chromium on the PATH, and the
font DejaVu Sans Mono.
The second line makes the package's coastlines and borders, and the third examples/week.xlsx.
"""

import json
import os
import sys
import tempfile
from pathlib import Path


def generate(wanted: list[str]) -> None:
    if "parameters" in wanted:
        from docs.generators.fleets import write_fleets
        from docs.generators.parameters import write_parameters

        write_parameters()
        write_fleets()
    if "outlines" in wanted:
        from docs.generators.outlines import write_outlines

        write_outlines(json.loads(Path(wanted[-1]).read_text()))
    if "week" in wanted:
        from docs.generators.week import write_week

        write_week(wanted[-1])
    if "animation" in wanted:
        from docs.generators.animation import write_animation

        write_animation()
    if "walkthroughs" in wanted:
        from docs.generators.pictures import write_pictures

        write_pictures()
    if "figures" in wanted:
        from docs.generators.pictures import write_figures

        write_figures()


if __name__ == "__main__":
    sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
    with tempfile.TemporaryDirectory() as home:
        os.environ["GENTSP_HOME"] = home
        generate(sys.argv[1:] or ["parameters", "animation", "walkthroughs", "figures"])
