"""What has been offered, and so has to keep working. These lists may only grow."""

import dataclasses
import inspect
import json
import subprocess
from importlib import metadata, resources
from pathlib import Path

import pytest

import gentsp_tui
from gentsp_tui import Problem, Result, read_problem, solve
from gentsp_tui.cli.main import gentsp as command
from gentsp_tui.solvers.registry import solver_named
from tests.cli.terminal import COMMAND
from tests.support import ROOT, csv_rows, gentsp

READING = "--metric --columns --decimal --sheet --no-road --header --towns --addresses --meant"
ROUTE = (
    f"--open --start --end --fixed-edge --forbidden-edge --revisit {READING} --salesmen "
    "--objective --capacity --max-length --max-duration --before --skip --optional --depart "
    "--speed --constraints --no-constraints --roads --profile --minimise --fleet"
)
RESULT = "-o --output --json -q --quiet"
FLAGS = {
    "app": f"{ROUTE} --low-bandwidth --ascii --frame-rate --no-store --policy -a --algorithm "
    "--preset --params --set --seed --run-code --run --initial --keep --now",
    "lesson": "--run-code --low-bandwidth --ascii --frame-rate --no-store",
    "solve": f"{ROUTE} {RESULT} -a --algorithm --preset --params --set --seed --threads "
    "--time-limit --steps --target --initial --no-store --scheduler --run-code --policy "
    "--evaluations --name --keep --now",
    "batch": f"{RESULT} -a --algorithm --preset --params --set --seed --run-code --policy "
    "--threads --scheduler --time-limit --steps --evaluations --metric --open --salesmen "
    "--capacity",
    "inspect": f"{READING} --json",
    "length": f"{ROUTE} --json -o --output --now",
    "generate": "--seed -o --output",
    "runs": "--delete --prune --json --name",
    "resume": f"{RESULT} --threads --scheduler",
    "replay": RESULT,
    "reproduce": "--figures --workers --markdown --json -q --quiet",
    "experiment": f"{RESULT} --scheduler --workers --run-code",
    "analyse": f"{RESULT} --figure --against --target --problem",
    "tune": f"{RESULT} --scheduler --workers --run-code",
}
ARGUMENTS = {
    solve: "problem algorithm preset parameters seed threads time_limit steps target initial open "
    "start end fixed_edges forbidden_edges metric columns decimal sheet no_road header revisit "
    "callback scheduler salesmen objective capacity max_length max_duration before skip optional "
    "depart speed constraints towns roads profile minimise evaluations stop policy demands "
    "fleet keep now addresses meant",
    read_problem: "source metric columns decimal sheet no_road header towns addresses meant",
    Problem.from_points: "points metric name names",
    Problem.from_matrix: "matrix name names",
}
ARGUMENTS[gentsp_tui.start] = ARGUMENTS[solve]
ARGUMENTS[gentsp_tui.solve_many] = ARGUMENTS[solve].replace("problem", "problems")
SOLVERS_OFFERED = {
    "auto": ("default", "effort bound windows"),
    "lk": ("default", "effort candidates depth walk bound"),
    "eax": ("default quick thorough", "population children patience depth bound"),
    "exact": ("default", "cuts candidates search_share"),
    "ruin": (
        "default",
        "effort temperature last_temperature removed string blink exchanges chains",
    ),
    "elastic": (
        "report scaled",
        "method ring_size ring_radius alpha beta k_start k_min k_factor iterations_per_k "
        "stop_distance least_move divergence two_opt max_moves",
    ),
    "genetic": (
        "report report-large report-pure",
        "islands population random_probability start_heuristic copy_probability mutation "
        "mutation_probability improvement max_moves migration_probability rank_min rank_max "
        "generations stall_generations tuning_interval crossover topology selection tournament",
    ),
    "insertion": ("single report", "tours two_opt max_moves"),
    "farthest": ("single", "tours two_opt max_moves"),
    "geni": ("default", "tours neighbours unstringing"),
    "multistart": ("default", "tours local_search start"),
    "grasp": ("default", "tours local_search choices"),
    "random": ("single report", "tours two_opt max_moves"),
    **dict.fromkeys("nearest greedy savings cheapest curve".split(), ("default", "")),
    **dict.fromkeys(("double-tree", "christofides"), ("default", "")),
    **dict.fromkeys(("2-opt", "or-opt", "3-opt"), ("default", "improvement")),
    "annealing": ("default", "temperature cooling last_temperature trials"),
    "ants": ("default pure", "ants alpha beta evaporation local_search iterations"),
    "kohonen": ("default", "ring_size rate width epochs"),
}


def test_python():
    names = "InputError Problem Result SolverError read_problem solve solve_many start".split()
    assert gentsp_tui.__all__ == [getattr(gentsp_tui, name).__name__ for name in names]
    for function, arguments in ARGUMENTS.items():
        found = inspect.signature(function).parameters
        by_place = [name for name in found if found[name].kind is not found[name].KEYWORD_ONLY]
        assert (by_place, {*found}) == (arguments.split()[: len(by_place)], {*arguments.split()})
    offered = "name size names points matrix optimum length distance describe warnings distances"
    assert set(dir(read_problem("tsp22"))) >= set(offered.split())
    assert set(dir(Result)) >= {"to_dict", "stops", "history"}
    assert issubclass(gentsp_tui.InputError, ValueError)
    assert gentsp_tui.SolverError("failed", None).result is None
    assert resources.files("gentsp_tui").joinpath("py.typed").is_file()


def test_exports(capsys):
    suffixes = "csv tour json svg gpx geojson xlsx png pdf gif html sol history.csv".split()
    suffixes.append("vroom.json")
    outputs = [word for suffix in suffixes for word in ("-o", f"a.{suffix}")]
    assert gentsp(capsys, "solve", ROOT / "docs/examples/stops.csv", *outputs)[0] == 0
    assert all(Path(f"a.{suffix}").stat().st_size for suffix in suffixes)
    assert list(csv_rows("a.history.csv")[0])[:3] == ["step", "seconds", "best"]
    assert list(csv_rows("a.csv")[0])[:2] == ["stop", "city_index"]


def test_a_plan_of_routes():
    result = solve(ROOT / "docs/examples/deliveries.csv", salesmen=2, steps=1)
    assert list(result.schedule[0][0]) == ["arrival", "start", "leaving", "load"]
    columns = "salesman stop city_index leg_km running_distance_km arrival start leaving load"
    assert set(result.stops()[0]) >= set(columns.split())
    assert "<svg" in result._repr_svg_()


def test_flags():
    found = {
        name: {
            flag
            for each in sub.params
            for flag in each.opts + each.secondary_opts
            if flag.startswith("-")
        }
        for name, sub in command.commands.items()
    }
    assert found == {name: set(flags.split()) for name, flags in FLAGS.items()}


@pytest.mark.parametrize("name", SOLVERS_OFFERED)
def test_solvers(name):
    presets, (offered, parameters) = solver_named(name).presets, SOLVERS_OFFERED[name]
    assert list(presets) == offered.split()
    assert set(dict(next(iter(presets.values())))) == set(parameters.split())


def test_json_keys(capsys):
    shared = (
        "problem algorithm parameters seed length optimum gap_percent steps seconds stop_reason"
    )
    routes = "routes longest skipped prize schedule vehicles cost changes"
    result = json.loads(
        gentsp(capsys, "solve", "tsp22", "-a", "random", "--json", "-o", "a.tour")[1]
    )
    assert set(result) == set(
        f"{shared} tour lower_bound details warnings unit walk {routes}".split()
    )
    assert list(result) == [field.name for field in dataclasses.fields(Result)]
    (run,) = json.loads(gentsp(capsys, "runs", "--json")[1])
    assert set(run) == {*shared.split(), "id", "state", "started", "cities"}
    assert all(run[key] == result[key] for key in shared.split())
    measured = json.loads(gentsp(capsys, "length", "tsp22", "a.tour", "--json")[1])
    assert measured == {key: result[key] for key in ("problem", "length", "optimum", "gap_percent")}
    found = json.loads(gentsp(capsys, "inspect", "tsp22", "--json")[1])
    keys = "file_type form evidence sheet sheets cities description columns rows row_count skipped"
    assert list(found) == f"{keys} skipped_count warnings refusal account".split()
    parts = [list(found[key][0]) for key in ("columns", "rows", "skipped")]
    assert parts == [["heading", "role"], ["line", "cells"], ["line", "kind", "text"]]


@pytest.mark.parametrize(
    ("problem", "cuts", "counted"),
    [
        ("tsp76", "subtours", "subtour_cuts"),
        ("tsp76", "blossoms", "blossoms"),
        ("tsp76", "combs", "combs"),
        ("tsp442", "local", "local_cuts"),
        ("tsp442", "local", "domino_cuts"),
    ],
)
def test_a_proofs_cuts_and_details(problem, cuts, counted):
    details = solve(problem, "exact", parameters={"cuts": cuts}).details
    assert set(details) >= {"nodes", "open_nodes", "subtour_cuts", counted}


def test_version(capsys):
    assert gentsp_tui.__version__ == metadata.version("gentsp-tui")
    assert metadata.version("gentsp-tui") in gentsp(capsys, "--version")[1]


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("re", "replay reproduce resume"),
        ("solve tsp4", "tsp442"),
        ("solve x -a gen", "genetic geni"),
    ],
)
def test_shell_completion(monkeypatch, typed, offered):
    monkeypatch.setenv("_GENTSP_COMPLETE", "bash_complete")
    monkeypatch.setenv("COMP_WORDS", f"gentsp {typed}")
    monkeypatch.setenv("COMP_CWORD", str(len(typed.split())))
    lines = subprocess.check_output(COMMAND, text=True).split()
    assert lines == [f"plain,{word}" for word in offered.split()]
