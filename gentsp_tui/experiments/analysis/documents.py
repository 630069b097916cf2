"""A study's tables as Markdown, LaTeX or CSV, and all of it as one page."""

from contextlib import suppress
from pathlib import Path

from gentsp_tui.experiments.analysis.figures import FIGURES, Choices, Figure
from gentsp_tui.experiments.analysis.summary import Summary
from gentsp_tui.experiments.analysis.tables import COLUMNS_EXPLAINED, as_csv, caveats, sections
from gentsp_tui.experiments.results.rows import HISTORY, RUNS
from gentsp_tui.formats.files.writing import check_writable
from gentsp_tui.formats.pictures.files import PICTURE_SUFFIXES, Picture, write_picture
from gentsp_tui.formats.text.tabulating import Table, latex_text, markdown_text
from gentsp_tui.formats.text.templates import template_at
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.text import listed, printable

DOCUMENT_SUFFIXES = (".html", ".tex", ".md", ".csv")
_LONGEST_LATEX_NAME = 12


def check_output(path: Path, folder: Path | None, with_a_figure: bool) -> None:
    wanted = PICTURE_SUFFIXES if with_a_figure else DOCUMENT_SUFFIXES
    if (suffix := path.suffix.lower()) not in wanted:
        what = "a figure" if with_a_figure else "a study"
        hint = f"; for a picture, add --figure and one of {listed([*FIGURES], 'or')}"
        hint = hint if suffix in PICTURE_SUFFIXES else ""
        raise InputError(f"cannot write {path}: {what} is written as {listed(wanted, 'or')}{hint}")
    check_writable(path, [folder / RUNS, folder / HISTORY] if folder else [])


def contents_of(
    suffix: str, summary: Summary, name: str, choices: Choices, figure: Figure | None
) -> str | bytes:
    if suffix in PICTURE_SUFFIXES and figure:
        return picture_of(figure, suffix)
    writers = {".tex": as_latex, ".md": as_markdown, ".csv": as_csv}
    return writers[suffix](summary) if suffix in writers else as_page(summary, name, choices)


def as_markdown(summary: Summary) -> str:
    blocks = []
    for title, table, notes in sections(summary):
        blocks += [f"## {markdown_text(title)}", table.as_markdown(), *map(markdown_text, notes)]
    return (
        "\n\n".join([*blocks, *map(markdown_text, [COLUMNS_EXPLAINED, *caveats(summary)])]) + "\n"
    )


def as_latex(summary: Summary) -> str:
    """Give floats to input. The errors of failed runs are too wide for a page, and stay out.

    Long names would be too, so the ranking gives them numbers for the other tables. What concerns
    the study's folder, and not a paper's readers, is a comment.
    """
    names, of_the_folder = list(summary.outline.configurations), summary.results.notes
    numbered = bool(summary.ranking) and max(map(len, names)) > _LONGEST_LATEX_NAME
    blocks = [f"% {printable(note)}" for note in of_the_folder]
    warnings = [note for note in caveats(summary) if note not in of_the_folder]
    for place, (title, table, notes) in enumerate(sections(summary)):
        if table.header[-1] == "Error":
            continue
        is_ranking = place == 0 and bool(summary.ranking)
        if not is_ranking:
            notes = [COLUMNS_EXPLAINED, *(["The first table names each No."] * numbered)]
        if numbered:
            kept = 0 if is_ranking else 1
            rows = [[str(names.index(row[0]) + 1), *row[kept:]] for row in table.rows]
            table = Table(["No.", *table.header[kept:]], rows)
        caption = latex_text(" ".join([f"{title}.", *notes, *(warnings if place == 0 else [])]))
        lines = [r"\begin{table}[ht]", r"\centering\footnotesize\setlength{\tabcolsep}{3pt}"]
        lines += [rf"\caption{{{caption}}}\smallskip", table.as_latex(), r"\end{table}"]
        blocks.append("\n".join(lines))
    return "\n\n".join(blocks) + "\n"


def as_page(summary: Summary, name: str, choices: Choices) -> str:
    """The page has every figure that the study allows, and needs no other file."""
    figures = []
    for kind, make in FIGURES.items():
        fits = (choices.against in summary.outline.varied) == (kind == "sweep")
        with suppress(InputError):
            figures.append(
                picture_of(
                    make(summary, choices if fits else choices._replace(against=None)), ".svg"
                )
            )
    return template_at(Path(__file__).with_name("page.html")).render(
        name=name,
        outline=summary.outline,
        runs=len(summary.results.runs),
        sections=sections(summary),
        figures=[each.decode() for each in figures],
        notes=[*summary.outline.warnings, *caveats(summary)],
        explained=COLUMNS_EXPLAINED,
    )


def picture_of(figure: Figure, suffix: str) -> bytes:
    return write_picture(Picture(*figure), suffix)
