import json

from gentsp_tui import solve
from gentsp_tui.experiments.report.reproduction import Reproduction
from gentsp_tui.formats.text.tabulating import Table
from tests.support import gentsp


def test_table_3_as_json(capsys):
    status, out, _ = gentsp(capsys, "reproduce", "table3", "--json")
    (table,) = json.loads(out)["tables"]
    links = [figure for figure in table["figures"] if figure["figure"] == "ring"]
    assert (status, [figure["report"] for figure in links]) == (0, [285, 454, 585, 22556, 61160])
    assert links[1]["ours"] == solve("tsp51", "elastic").details["ring_tour_length"]


def test_a_study_as_markdown(capsys):
    status, out, _ = gentsp(capsys, "reproduce", "selection", "--markdown")
    assert status == 0
    assert "| tsp100 | ranks 0.2 to 1.8 | 107,744 |" in out


def test_by_default_all_but_table_12_and_no_run_twice():
    everything = Reproduction([])
    assert "12" not in everything.names
    assert len(everything.names) == 10
    assert len(Reproduction(["9", "local-search"]).trials) == 25 + 10


def test_an_unknown_table(capsys):
    status, _, err = gentsp(capsys, "reproduce", "migrations")
    assert (status, "did you mean 'migration'" in err) == (2, True)


def test_text_stays_text_in_a_table():
    table = Table(["Name", "Length"], [["a|*b*\x1b", "1,234"], ["東京", "5"]])
    assert table.as_markdown().splitlines()[1:3] == [
        "| --- | ---: |",
        "| a\\|\\*b\\*\ufffd | 1,234 |",
    ]
    assert table.as_text().splitlines()[-1] == "東京         5"
