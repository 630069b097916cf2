"""Opening, routing, exporting and copying from the keyboard."""

import io
import json
import re
from pathlib import Path

from gentsp_tui import Problem, read_problem
from gentsp_tui.formats.pictures import looks
from tests.formats.problems.spellings import workbook
from tests.support import DATA, random_problem
from tests.tui.driving import using


async def pick(user, name):
    await user.sees("Or type a path")
    await user.press("tab", *name, "enter")


async def open_file(user, name):
    await user.press("o", *["down"] * 5, "enter")
    await pick(user, name)


async def test_names_and_file_names_are_never_markup():
    Path("a[b.csv").write_text("name,x,y\n[/],0,0\n[red]x,9,0\n北京,9,9\n\x1b[2J,0,9\n")
    async with using() as user:
        await open_file(user, "a[b.csv")
        await user.sees("GenTSP [a[b]")
        assert all(name in user.screen for name in ("[/]", "[red]x", "北京"))
        await user.press("3", "s")
        await user.until("Best 36")
        assert "\x1b" not in user.screen
        await user.press("o")
        await user.sees("a[b.csv")


async def test_a_refused_file_leaves_the_problem_and_the_run():
    Path("bad.csv").write_text("x,y\n1,2\n[/],4\n")
    async with using("tsp51") as user:
        await user.press("3")
        await user.step()
        await open_file(user, "bad.csv")
        await user.sees("Cannot open it")
        assert "bad.csv, line 3: x is '[/]'" in user.app.screen.message
        await user.press("escape")
        await user.step()
        await user.sees("generation 2")


async def test_an_unclear_table_asks_for_its_columns():
    Path("t.csv").write_text("5,1,2\n9,3,4\n")
    async with using() as user:
        await open_file(user, "t.csv")
        await user.sees("Decimal mark")
        await user.press(*"id,x,y", "enter")
        await user.sees("GenTSP [t]")


async def test_the_route_is_set_in_the_problem_tab():
    async with using() as user:
        await user.press("down", "down", "(", "down", ")")
        await user.fill("fixed_edges", "5-9")
        await user.sees("open path, from 2, to 3, 1 fixed edge")
        await user.fill("start", "99")
        await user.sees("there is no city 99")
        await user.press("escape", "2")
        await user.sees("makes only closed tours")
        await user.press("s", "3")
        await user.step()
        tour = user.run.result().tour
        assert (tour[0], tour[-1], abs(tour.index(5) - tour.index(9))) == (2, 3, 1)


async def test_export_copy_and_load():
    async with using() as user:
        await user.press("3", "e")
        await user.sees("Save the parameters")
        assert "Copy the tour" not in user.screen
        await user.press("escape")
        await user.step()
        tour = user.run.result().tour
        await user.choose("e", "copy tour")
        assert user.app.clipboard == " ".join(map(str, tour))
        await user.choose("e", "command")
        assert (
            user.app.clipboard == "gentsp solve tsp22 -a genetic --preset report --seed=0 --steps 1"
        )
        file = Path("tsp22-tour.json")
        file.write_text("mine")
        await user.choose("e", "json")
        await user.press("enter")
        await user.sees("exists: press Enter again")
        assert file.read_text() == "mine"
        await user.press("enter")
        assert json.loads(file.read_text())["tour"] == tour
        await user.press("1")
        await user.choose("o", "starting")
        await pick(user, file.name)
        await user.sees("start from one of length")
        assert user.app.workspace.initial.tour.tolist() == tour


async def test_a_best_tour_is_sent_on_to_another_solver():
    async with using("tsp51") as user:
        await user.press("3")
        await user.step()
        length = user.run.result().length
        await user.choose("e", "start new")
        await user.press("5")
        await user.go_to_field("solver")
        while user.app.pane.controller.algorithm != "random":
            await user.press("right")
        await user.sees("2-opt afterwards")
        await user.press("s")
        await user.until("built 1 tour")
        assert user.run.result().length == length


async def test_parameters_are_saved_loaded_and_remembered():
    async with using() as user:
        await user.press("3")
        await user.fill("population", "44")
        await user.choose("e", "parameters")
        await user.press("enter")
        await user.fill("population", "55")
        await user.choose("o", "parameters")
        await pick(user, "genetic.toml")
        await user.until(lambda: user.app.pane.controller.parameters.population == 44, 10)
        await user.press("S", "enter", "down", "enter")
    async with using(random_problem(5)) as user:
        await user.press("3")
        again = user.app
        assert (again.pane.controller.parameters.population, again.theme) == (44, "gentsp-light")


async def test_a_new_random_problem_and_a_matrix_are_drawn():
    async with using(Problem.from_matrix([[0, 3, 4], [3, 0, 5], [4, 5, 0]])) as user:
        await user.sees("layout by multidimensional scaling")
        await user.choose("o", "random")
        await user.press(*"100000", "enter")
        await user.sees("GenTSP [uniform100000]")
        await user.press("end")
        await user.until(lambda: "◉99999" in user.screen or "99999◉" in user.screen, 20)


async def test_the_picker_shows_names_as_text():
    for name in ("[red]a.csv", "b\x1b[2J.csv"):
        Path(name).write_text("x,y\n0,0\n")
    async with using() as user:
        await user.press("o", *["down"] * 5, "enter")
        await user.sees("[red]a.csv")
        await user.sees("b[2J.csv")
        await user.press(*"./[red]a.csv", "enter")
        await user.sees("GenTSP [[red]a]")


async def test_a_city_is_found_by_a_part_of_its_name():
    names = ["Laval", "La Côte", "Verdun", "Côte-des-Neiges", "Laval"]
    async with using(Problem.from_points(random_problem(5).points, names=names)) as user:
        table = user.app.pane.table
        await user.press("/", *"COTE", "enter")
        assert table.cursor == 1
        await user.press("/", "enter", "(")
        await user.sees("Start           Côte-des-Neiges")
        await user.press("/", *"Paris", "enter")
        await user.sees("there is no city 'Paris'")
        await user.press("ctrl+u", *"#4", "enter", ")")
        await user.sees("End             4")  # Its name is not its alone.


async def test_a_doubt_opens_the_preview_and_the_map_follows_the_roles():
    async with using(DATA / "cases/latlon_no_header.csv", (80, 24)) as user:
        await user.sees("look like degrees")
        await user.sees("Column 3")
        await user.press("down", "down", *["right"] * 3, "down", *["right"] * 3)
        await user.sees("7 cities, latitude/longitude, km")
        assert user.app.screen.map.scene.points[0, 1] == 61.375
        await user.press("enter")
        await user.until(lambda: user.app.workspace.problem.geographic, 10)
        assert user.app.workspace.problem.origin.options == {"columns": "name,lat,lon"}


async def test_the_preview_by_its_key_changes_the_sheet_and_the_metric():
    Path("days.xlsx").write_bytes(
        workbook([["x", "y"], [0, 0]], Tuesday=[["x", "y"], [0, 0], [3, 4]])
    )
    async with using(read_problem("days.xlsx", sheet=1)) as user:
        await user.press("I")
        await user.sees("Skipped: header (line 1)")
        await user.sees("Decimal mark")
        await user.press("down", "right")
        await user.sees("2 cities, x/y")
        await user.press("down", "down", "down", "right", "right", "enter")
        await user.until(lambda: user.app.workspace.problem.size == 2, 10)
        assert user.app.workspace.problem.length([0, 1]) == 14


async def test_no_road_in_the_preview_and_revisits_in_the_route():
    async with using() as user:
        await open_file(user, str(DATA / "cases/matrix_zero_no_road.csv"))
        await user.sees("if 0 means no road")
        await user.sees("Decimal mark")
        await user.press("down", "down", "0", "enter")
        await user.sees("GenTSP [matrix_zero_no_road]")
        await user.go_to_field("revisit")
        await user.press("right", "escape", "5", "s")
        await user.until("Best 78")
        assert "Via" in user.screen
        assert len(user.on_the_map(looks.TOUR).points) > 6


async def test_a_tour_beyond_the_clipboard_is_refused_aloud(monkeypatch):
    monkeypatch.setattr("gentsp_tui.tui.panes.solving.exports._CLIPBOARD_BYTES", 50)
    async with using() as user:
        await user.press("3")
        await user.step()
        await user.choose("e", "copy tour")
        await user.sees("too long for a terminal's clipboard")
        assert user.app.clipboard == ""


async def test_warnings_stand_beside_the_result_and_their_rows_are_marked():
    problem = read_problem(io.StringIO((DATA / "reading/one-row-swapped.csv").read_text()))
    async with using(problem, size=(80, 24)) as user:
        warning = "! 1 warning: line 5 ('Dogwood') lies far from all the rest"
        await user.sees(warning)
        assert re.findall(r"│! *\d+ +(\w+)", user.screen) == ["Dogwood"]
        await user.press("5", "s")
        await user.until("proven optimal")
        await user.press("v")
        await user.sees("Next km")
        assert warning in user.screen
        assert re.findall(r"│! *\d+ +(\w+)", user.screen) == ["Dogwood"]
