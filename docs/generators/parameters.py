"""The page parameters.md, from the solvers' declarations."""

from docs.generators import DOCS
from gentsp_tui.formats.text.tabulating import Table
from gentsp_tui.solvers.parameters import format_value
from gentsp_tui.solvers.registry import SOLVERS, solver_named

INTRODUCTION = """# Parameters

`python docs/generate.py` writes this page from the code. Set a parameter in the app's form, by
`--set NAME=VALUE`, or in a [parameter file](files.md#parameter-files). The first preset of each
solver is its default. All can change during a run, but those marked *fixed*."""


def parameters_page() -> str:
    parts = [INTRODUCTION]
    for name in SOLVERS:
        solver = solver_named(name)
        rows = [
            [
                each.name + (f" ({each.symbol})" if each.symbol else ""),
                *(format_value(getattr(preset, each.name)) for preset in solver.presets.values()),
                f"{each.help} {'Takes' if each.live else 'Fixed; takes'} {each.allowed}.",
            ]
            for each in next(iter(solver.presets.values())).declarations().values()
        ]
        table = Table(["Name", *solver.presets, "Meaning"], rows)
        parts += [
            f"## `{name}`: {solver.title}",
            solver.summary.partition("\n")[0],
        ]
        if solver.most_cities:
            parts.append(f"It takes at most {solver.most_cities:,} cities.")
        if rows:
            parts.append(table.as_markdown())
    return "\n\n".join(parts) + "\n"


def write_parameters() -> None:
    (DOCS / "parameters.md").write_text(parameters_page(), encoding="utf-8")
