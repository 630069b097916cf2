"""Excellon drill files, whose holes are the cities."""

import re
from dataclasses import dataclass, field, replace

from gentsp_tui.formats.errors import LineError
from gentsp_tui.formats.geo.places import Places, read_places
from gentsp_tui.formats.problems.inspection import Column, Inspection
from gentsp_tui.formats.problems.options import ReadOptions
from gentsp_tui.formats.text.numbers import format_number
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.text import listed, quoted

_FIGURE = r"([-+]?(?:\d{1,12}\.?\d{0,12}|\.\d{1,12}))"
_PLACE = rf"(?:X{_FIGURE})?(?:Y{_FIGURE})?"
_MOVE = re.compile(rf"(?:R(\d{{1,7}}))?{_PLACE}(?:(G85){_PLACE})?(?:[AIJ]{_FIGURE})*")
_LEADING = re.compile(r"(?:N\d+)?((?:G0?[0-35]|G81|G9[01]|T\d{1,4})(?!\d))?(.*)")
"""A line's number, and a command that may share the line with a move."""
_TOOL = re.compile(r"T(\d{1,4})(?:[BCFHSZ][-+\d.]*)*")
_DIGITS = re.compile(r"^;.*(?:FILE_FORMAT=|FORMAT=\{)(\d):(\d)|^(?:METRIC|INCH),.*?(0+)\.(0+)")
_UNSUPPORTED = re.compile(r"M0[128]|M25|M[789]0|G8[234]|M9[789]|P\d|/|.*(?:\b|\d)[XYR][-+\d.]")
_SAME_ORIGIN = re.compile(r"G9[23]X0*\.?0*Y0*\.?0*")
_ALL = "all tools"


def read_excellon(text: str, options: ReadOptions, inspection: Inspection) -> Problem:
    inspection.file_type = "Excellon"
    drill = _Drill(inspection)
    for number, line in enumerate(re.finditer(r"(?m)^.*$", text), 1):
        if command := line[0].strip().upper():
            drill.obey(number, command)
    holes, tools = drill.holes, list(dict.fromkeys(facts["tool"] for facts in drill.holes.facts))
    if not holes:
        raise InputError("this Excellon file drills no hole")
    if drill.guessed:
        whole, decimals = drill.digits
        kept = "leading" if drill.leading_zeros else "trailing"
        inspection.doubt(
            f"the file leaves the form of its numbers unsaid: took {whole} digits and {decimals} "
            f"decimals, with {kept} zeros kept; if that is wrong, export it with decimal points"
        )
    chosen = inspection.choose_sheet([_ALL, *tools], options.sheet or _ALL, _ALL)
    if chosen != _ALL:
        every, holes = holes, Places()
        for line_number, (x, y), facts in zip(
            every.lines, every.positions, every.facts, strict=True
        ):
            if facts["tool"] == chosen:
                holes.add(line_number, x, y, facts)
    elif len(tools) > 1 and options.sheet is None:
        inspection.doubt(
            f"took the holes of the tools {listed(tools)} together; for one, add --sheet {tools[0]}"
        )
    problem = read_places(holes, options, inspection, flat=True)
    if options.columns:
        return problem
    inspection.columns[0] = Column("tool", "")  # It is no name.
    return replace(problem, names=None)


@dataclass
class _Drill:
    """The machine's state. A coordinate that is left out stays as it was."""

    inspection: Inspection
    holes: Places = field(default_factory=Places)
    position: tuple[float, float] = (0.0, 0.0)
    facts: dict[str, str] = field(default_factory=lambda: {"tool": "T1"})
    metric: bool = False
    stated_digits: tuple[int, int] | None = None
    leading_zeros: bool | None = None
    incremental: bool = False
    milling: bool = False
    guessed: bool = False
    ended: bool = False

    @property
    def digits(self) -> tuple[int, int]:
        return self.stated_digits or ((3, 3) if self.metric else (2, 4))

    def obey(self, line: int, text: str) -> None:
        rest = re.sub(r"\s|\(.*?\)", "", text.partition(";")[0])
        while (
            (match := _LEADING.fullmatch(rest)) and match[2] != rest and not _TOOL.fullmatch(rest)
        ):
            self._set(line, match[1] or "")
            rest = match[2]
        move = _MOVE.fullmatch(rest)
        if self.ended and move and rest:
            self.inspection.skip(line, "after the end", text)
            self.inspection.doubt(f"left out line {line}, which follows the program's end, M30")
        elif move and (move[2] or move[3] or move[4]):
            self._move(line, move)
        elif _UNSUPPORTED.match(rest) and not self._is_harmless(rest):
            raise LineError(line, f"the Excellon command {quoted(text)} is not supported")
        else:
            self.inspection.skip(line, "comment" if text[0] == ";" else "command", text)
            self._set(line, rest or text)

    def _is_harmless(self, command: str) -> bool:
        at_the_origin = command.startswith("G93") or self.position == (0, 0)
        return bool(_SAME_ORIGIN.fullmatch(command) and at_the_origin) or command[:3] == "M47"

    def _set(self, line: int, command: str) -> None:
        if digits := _DIGITS.search(command):
            first, second = (each for each in digits.groups() if each)
            pattern = first.startswith("0")
            self.stated_digits = (len(first), len(second)) if pattern else (int(first), int(second))
        word = command.partition(",")[0]
        if word in ("METRIC", "M71", "INCH", "M72"):
            if self.holes and self.metric != (word in ("METRIC", "M71")):
                raise LineError(line, "the unit changes between holes, which is not supported")
            self.metric = word in ("METRIC", "M71")
            if zeros := re.search(",([LT])Z", command):
                self.leading_zeros = zeros[1] == "L"
        elif word in ("G90", "G91", "ICI"):
            self.incremental = command in ("G91", "ICI", "ICI,ON")
        elif re.fullmatch("G0?[0-35]|G81", word):
            self.milling = word[1:] not in ("5", "05", "81")
        elif tool := _TOOL.fullmatch(command):
            self.facts = {"tool": f"T{int(tool[1])}"}
        self.ended |= word == "M30"

    def _move(self, line: int, move: re.Match[str]) -> None:
        """Move the tool. A slot or a route drills no hole, but leaves the tool at its end."""
        drills = not (self.milling or move[4])
        for _ in range(int(move[1] or 1)):
            self._go_to(move[2], move[3], relative=self.incremental or bool(move[1]))
            if drills:
                x, y = map(format_number, self.position)
                self.holes.add(line, x, y, self.facts)
        self._go_to(move[5], move[6], relative=self.incremental)
        if not drills:
            self.inspection.skip(line, "slot", move[0])
            self.inspection.doubt(f"left out line {line}, which mills a slot and drills no hole")

    def _go_to(self, *texts: str | None, relative: bool) -> None:
        x, y = (
            old if new is None else round(self._length(new) + old * relative, 9)
            for old, new in zip(self.position, texts, strict=True)
        )
        self.position = x, y

    def _length(self, text: str) -> float:
        if "." in text or not int(text):
            return float(text)
        (whole, decimals), figures = self.digits, len(text.lstrip("+-"))
        padded = figures == whole + decimals
        unsaid = self.stated_digits is None and self.metric
        self.guessed |= unsaid or (self.leading_zeros is None and not padded)
        if self.leading_zeros is None and text.lstrip("+-").startswith("0"):
            self.leading_zeros = True
        return int(text) / 10.0 ** (figures - whole if self.leading_zeros else decimals)
