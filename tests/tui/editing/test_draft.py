"""A saved draft means the same stops as the one on the screen."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gentsp_tui import read_problem
from gentsp_tui.model.routing.asking import constrained
from gentsp_tui.tui.editing.draft import Draft
from gentsp_tui.tui.loading.problems import with_route_kept
from tests.support import DATA
from tests.tui.driving import using


def order_in(path, **options):
    problem = read_problem(path, **options)
    assert not problem.stop_data.fault
    return {(problem.label(a), problem.label(b)) for a, b in problem.stop_data.before}


@pytest.mark.parametrize(
    ("name", "keys", "expected"),
    [
        ("after-by-index.csv", ["down", "d"], {("B", "D")}),
        ("after-by-name.csv", ["down", "down", "r", "Z", "enter"], {("Z", "C"), ("C", "D")}),
    ],
)
async def test_the_order_survives_the_editor(name, keys, expected):
    shutil.copy(DATA / "plans" / name, "a.csv")
    async with using(read_problem("a.csv")) as user:
        await user.press("E", "tab", *keys, "s", "enter")
        await user.sees("GenTSP [a-edited]")
    assert order_in("a-edited.csv") == expected


TABLES = {
    "names": "name,x,y,after\nO,0,0,\nA,1,5,\nB,5,2,A\nC,7,9,A; B\nD,3,4,C\n",
    "indexes": "name,x,y,after\nO,0,0,\nA,1,5,\nB,5,2,1\nC,7,9,1;2\nD,3,4,3\n",
    "no names": "x,y,after\n0,0,\n1,5,\n5,2,1\n7,9,1;2\n3,4,3\n",
    "ids": "id,name,x,y,after\n5,O,0,0,\n4,A,1,5,\n3,B,5,2,4\n2,C,7,9,4;3\n1,D,3,4,2\n",
    "both ways": "name,x,y,after,before\nO,0,0,,\nA,1,5,,C\nB,5,2,A,\nC,7,9,B,D\nD,3,4,,\n",
    "by a flag": "name,x,y,zzz\nO,0,0,\nA,1,5,\nB,5,2,A\nC,7,9,A; B\nD,3,4,C\n",
}
FLAGS = {"by a flag": "after=4", "both ways": "before=5"}
NAMES = st.sampled_from(["", "A", "b", "2", "x, y", "-", "New"])


@pytest.mark.parametrize("table", TABLES)
@given(st.lists(st.tuples(st.sampled_from("dra"), st.integers(0, 2), NAMES), max_size=2))
def test_any_edits_keep_the_order(table, edits):
    Path("a.csv").write_text(TABLES[table])
    draft = Draft.of(read_problem("a.csv", columns=FLAGS.get(table)))
    assert len(draft.stop_data.before) == 4
    for kind, city, name in edits:
        if kind == "a":
            draft = draft.added(np.array([8.0, len(draft.names)]))
        else:
            city += 1
            draft = (
                draft.without(city)
                if kind == "d"
                else draft.changed(city, draft.points[city], name)
            )
    options = draft.saved(Path("b.csv")).origin.options
    again = read_problem("b.csv", **options).stop_data
    assert (again.fault, set(again.before)) == ("", set(draft.stop_data.before))


def test_a_start_does_not_pass_to_another_stop_when_a_file_without_names_is_sorted():
    Path("a.csv").write_text("x,y\n0,0\n1,5\n5,2\n7,9\n")
    old = constrained(read_problem("a.csv"), start=1)
    assert with_route_kept(read_problem("a.csv"), old).constraints.start == 1
    Path("a.csv").write_text("x,y\n0,0\n5,2\n1,5\n7,9\n")
    new = with_route_kept(read_problem("a.csv"), old)
    assert (new.constraints.start, "is dropped" in new.warnings[-1]) == (None, True)


def test_a_draft_keeps_its_ids():
    Path("a.csv").write_text(TABLES["ids"])
    assert Draft.of(read_problem("a.csv")).without(1).problem().city("id=3") == 1
