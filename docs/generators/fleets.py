"""The two tables of headings in fleets.md, from the declarations of vehicles and stops."""

import re
from collections.abc import Mapping

from docs.generators import DOCS
from gentsp_tui.model.fleet import vehicles
from gentsp_tui.model.routing import stop_data


def _with_table(page: str, title: str, properties: Mapping[str, vehicles.Property]) -> str:
    rows = [f"| `{each.heading}` | {each.help} |" for each in properties.values() if each.help]
    table = "\n".join([f"| {title} | What it holds |", "|---|---|", *rows])
    return re.sub(rf"^\| {title} .*?(?=\n\n)", lambda _: table, page, count=1, flags=re.M | re.S)


def fleets_page() -> str:
    page = (DOCS / "fleets.md").read_text(encoding="utf-8")
    page = _with_table(page, "A vehicle's heading", vehicles.PROPERTIES)
    return _with_table(page, "A stop's heading", stop_data.PROPERTIES)


def write_fleets() -> None:
    (DOCS / "fleets.md").write_text(fleets_page(), encoding="utf-8")
