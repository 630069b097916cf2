"""A choice from a list in groups, which narrows as one types."""

import re
from collections.abc import Sequence
from itertools import groupby
from typing import Generic, NamedTuple

from textual.app import ComposeResult
from textual.binding import Binding
from textual.content import Content
from textual.fuzzy import Matcher
from textual.widgets import Input, OptionList, Static
from textual.widgets.option_list import Option

from gentsp_tui.tui.dialogs.base import Answer, Dialog

_AROUND_THE_LIST, _ABOUT_LINES, _TALLEST = 5, 4, 28


class Entry(NamedTuple, Generic[Answer]):
    answer: Answer
    line: Content
    label: str
    """A few letters of the label, in order, find the entry."""
    about: str = ""
    """This text is shown while the entry is chosen, and its words find the entry too."""
    group: str = ""

    def score(self, query: str) -> float:
        """Whole words come first, then parts of words, then the topic, then scattered letters."""
        label, words = self.label.lower(), query.lower().split()
        within = all(word in label for word in words)
        on_topic = all(word in f"{label} {self.group} {self.about}".lower() for word in words)
        whole = all(word in re.findall(r"[\w.-]+", label) for word in words)
        loose = 0 if within else min(Matcher(query).match(self.label), 999)
        return 4000 * whole + 2000 * within + 1000 * on_topic + loose


class Search(Dialog[Answer]):
    KEYS = "Enter chooses · ↑ ↓ move · Esc closes"
    BINDINGS = [
        Binding("up", "move('cursor_up')", "Previous entry"),
        Binding("down", "move('cursor_down')", "Next entry"),
        Binding("pageup", "move('page_up')", "Previous page"),
        Binding("pagedown", "move('page_down')", "Next page"),
    ]
    NOTHING = "Nothing matches."

    def __init__(self, title: str, entries: Sequence[Entry[Answer]], first: int = 0) -> None:
        super().__init__(title)
        self._entries = entries
        self._rows: list[Entry[Answer] | None] = []
        """The row of a heading holds None."""
        self._list, self._about = OptionList(compact=True), Static(classes="about")
        self._list.can_focus = False
        self._narrow("")
        if first:
            self._list.highlighted = first
        self._about.display = any(each.about for each in entries)

    def on_mount(self) -> None:
        """The box suits the whole list, and keeps its size as the list narrows."""
        around = _AROUND_THE_LIST + (_ABOUT_LINES if self._about.display else 0)
        self.query_one(".box").styles.height = min(max(len(self._rows), 1) + around, _TALLEST)

    def highlighted(self, answer: Answer) -> None:
        """The cursor has come to the entry with this answer."""

    def body(self) -> ComposeResult:
        search = Input(placeholder="Type a few letters", validate_on=())
        search.cursor_blink = False  # An idle screen writes nothing.
        yield search
        yield self._list
        yield self._about

    def action_move(self, action: str) -> None:
        getattr(self._list, f"action_{action}")()

    def on_input_changed(self, event: Input.Changed) -> None:
        self._narrow(event.value.strip())

    def on_input_submitted(self) -> None:
        if self._rows and (index := self._list.highlighted) is not None:
            self._choose(index)

    def on_option_list_option_highlighted(self, event: OptionList.OptionHighlighted) -> None:
        entry = self._rows[event.option_index] if event.option_index < len(self._rows) else None
        self._about.update(Content(entry.about if entry else ""), layout=False)
        if entry is not None:
            self.highlighted(entry.answer)

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self._choose(event.option_index)

    def _choose(self, index: int) -> None:
        if entry := self._rows[index]:
            self.answer(entry.answer)

    def _narrow(self, query: str) -> None:
        """What is found stands in the order of its score, with no headings."""
        scored = [(entry.score(query) if query else 1, entry) for entry in self._entries]
        found = [entry for score, entry in sorted(scored, key=lambda pair: -pair[0]) if score]
        self._rows, options = [], []
        for group, entries in groupby(found, lambda entry: "" if query else entry.group):
            if group:
                self._rows.append(None)
                options.append(Option(Content.styled(group, "bold"), disabled=True))
            for entry in entries:
                self._rows.append(entry)
                options.append(Option(entry.line))
        self._list.set_options(options or [Option(self.NOTHING, disabled=True)])
        self._list.action_first()
        if not options and self.is_mounted:
            self._about.update("", layout=False)
