"""The numbers in the captions, worked out again from their formulas, give the real step."""

import math
import re

import numpy as np
import pytest

from gentsp_tui import read_problem
from gentsp_tui.kernels.classics.annealing import anneal
from gentsp_tui.kernels.random_numbers.mrg32k3a import below, open_stream, permute, uniform
from gentsp_tui.model.reduction.transform import to_problem_tour
from gentsp_tui.model.routing.asking import constrained
from gentsp_tui.runs.explained_step import explain
from gentsp_tui.solvers.explaining.stages import Role
from tests.runs.test_explained_step import (
    ONE_WAY,
    PLAIN,
    ROUTED,
    as_set,
    check_stages,
    plain_total,
    steps_of,
)
from tests.support import NOT_CANCELLED, costs_of, edges, random_problem, rounded_distances

DISTANCES = np.array(rounded_distances(PLAIN.points))
NEAREST = np.argsort(DISTANCES, axis=1, kind="stable")[:, 1:]
TYPICAL = np.sort(DISTANCES)[:, 1:11].mean() - np.sort(DISTANCES)[:, 1].min()


def numbers(text):
    found = re.findall(r"(?<![\w.–→])[−-]?\d[\d,]*(?:\.\d+)?(?:e[-+]\d+)?|(?<=[–→])\d+", text)
    return [float(each.replace(",", "").replace("−", "-")) for each in found]


def rows(step, word):
    """List each stage with this word in its title, and the numbers of its sentence and formula."""
    return [
        (stage, *map(numbers, step.caption(index)[:2]))
        for index, stage in enumerate(step.stages)
        if word in stage.title
    ]


def roughly(*values):
    return pytest.approx(list(values), rel=6e-3, abs=6e-4)


@pytest.mark.parametrize("selection", ["rank", "tournament", "roulette"])
def test_a_parents_chance(selection):
    values = {"selection": selection, "population": 12, "islands": 1, "random_probability": 1}
    for run, before, after in steps_of(PLAIN, "genetic", values, 2):
        step, i = explain(run, after, 0, -1), np.arange(12)
        weights = {
            "rank": 1.5 - (1.5 - 0.5) * i / 11,
            "tournament": (1 - i / 12) ** 2 - (1 - (i + 1) / 12) ** 2,
            "roulette": 1 / before.progress.picture[0].costs,
        }[selection]
        for (parent, *_), (_, said, formula) in zip(
            rows(step, "#"), rows(step, selection), strict=True
        ):
            rank = int(parent.title.partition("#")[2]) - 1
            share = weights[rank] / weights.sum()
            assert said == pytest.approx([100 * share, 12 * share], abs=0.006)
            assert selection != "rank" or formula[-3:] == roughly(rank, 11, weights[rank])


@pytest.mark.parametrize("method", ["report", "scaled"])
def test_the_forces_on_a_ring_point_give_its_move(method):
    values = {"method": method, "iterations_per_k": 2, "least_move": 0}
    cities = PLAIN.points.astype(float)
    sides = np.ptp(cities, axis=0)
    unit = sides.min() if method == "report" else sides.max()
    for run, before, after in steps_of(PLAIN, "elastic", values, 3):
        step, k = explain(run, after, 0, 5), before.progress.details["k"]
        ring, moved = (each.progress.picture.fitted_to(cities) for each in (before, after))
        moved = moved[:: len(moved) // len(ring)]
        gaps = np.linalg.norm(cities[:, None] - ring, axis=2)
        phi = np.exp(-(gaps**2) / (2 * (k * unit) ** 2))
        weights, j = phi / phi.sum(axis=1, keepdims=True), gaps[5].argmin()
        alpha, beta = (0.2, 2) if method == "report" else (1, 2 * math.sqrt(40) * len(ring) / 100)

        def forces(at, j=j, k=k, weights=weights, alpha=alpha, beta=beta):
            pull = alpha * weights[:, j] @ (cities - at[j])
            return pull, beta * k * (at[j - 1] + at[(j + 1) % len(at)] - 2 * at[j])

        assert rows(step, "Reach")[0][1] == roughly(5, 61, k, k * unit)
        assert rows(step, "1%")[0][1] == [len(ring), (weights[5] >= 0.01).sum(), 1]
        for _, (point, gap, *_), formula in rows(step, "weight on"):
            place = 5, int(point)
            assert [gap, *formula[-3:]] == roughly(
                gaps[place], phi[place], phi[5].sum(), weights[place]
            )
        (pull, tension), move = forces(ring), moved[j] - ring[j]
        for word, vector in ("Pull", pull), ("Tension on", tension), ("Move of point", move):
            ((_, said, formula),) = rows(step, word)
            assert [*said[:2], *formula[-2:]] == roughly(j, np.linalg.norm(vector), *vector)
        left = pull + tension - move if method == "report" else sum(forces(moved))
        assert np.linalg.norm(left) < 1e-3 * np.linalg.norm(pull)
        stretch = beta / 2 * np.square((np.roll(ring, 1, axis=0) - ring) / unit).sum()
        energies = [said[0] for _, said, _ in rows(step, "Energy")]
        assert energies == roughly(stretch, -alpha * k * np.log(phi.sum(axis=1)).sum())
        largest = np.linalg.norm(moved - ring, axis=1).max()
        assert rows(step, "the ring")[0][1] == roughly(
            len(ring), largest, after.progress.details["k"]
        )


def test_a_kohonen_turn_is_one_of_those_that_make_the_epoch():
    cities, stream, order = PLAIN.points.astype(float), open_stream(0), np.empty(40, np.int32)
    for run, before, after in steps_of(PLAIN, "kohonen", {}, 3):
        permute(stream, order)
        if before.progress.picture is None:
            continue
        ring, width = before.progress.picture.fitted_to(cities), after.progress.details["width"]
        for turn, city in enumerate(order, 1):
            gaps = np.linalg.norm(ring - cities[city], axis=1)
            apart = np.abs((np.arange(120) - gaps.argmin() + 60) % 120 - 60)
            shares = 0.6 * np.exp(-(apart**2) / (2 * width**2)) * (apart <= 4 * width)
            ring = ring + shares[:, None] * (cities[city] - ring)
            step = explain(run, after, 0, city)
            assert rows(step, "Winner")[0][1] == roughly(turn, 40, city, gaps.argmin(), gaps.min())
            assert rows(step, "winner")[0][1] == roughly(60, gaps.min(), 0.6 * gaps.min())
            for _, (point, *said), formula in rows(step, "neighbour"):
                j = int(point)
                assert [said[0], *said[2:], formula[-1]] == roughly(
                    apart[j], gaps[j], shares[j] * gaps[j], shares[j]
                )
            assert step.stages[-2].picture.ring.fitted_to(cities) == pytest.approx(ring)
            assert step.caption(-2).value == str(np.count_nonzero(shares))
        assert ring == pytest.approx(after.progress.picture.fitted_to(cities))


def proposal(tour, stream):
    """Draw a move of annealing, and give the edges that it takes out and puts in."""
    a, way = below(stream, 40), below(stream, 4)
    c = below(stream, 40) if uniform(stream) < 0.1 else NEAREST[a, below(stream, 10)]
    ahead = 1 if way & 1 else -1
    b, d, z = (tour[(tour.index(x) + n) % 40] for x, n in ((a, ahead), (c, ahead), (a, -ahead)))
    if way > 1:
        return [(a, b), (c, d), (z, a)], [(a, c), (a, d), (z, b)]
    return [(a, b), (c, d)], [(a, c), (b, d)]


def test_a_trial_of_annealing_has_the_move_the_chance_and_the_draw_of_the_real_round():
    stream, kinds, costs = open_stream(0, 1), set(), costs_of(PLAIN)
    near = NEAREST[:, :10].astype(np.int32)
    for run, before, after in steps_of(PLAIN, "annealing", {"trials": 30, "cooling": 0.5}, 5):
        step, tour = explain(run, after, 0, -1), before.progress.tour.copy()
        check_stages(PLAIN, step, after.progress.tour)
        t = after.progress.details["temperature"] * TYPICAL
        shown = {
            numbers(each.title)[0]: n for n, each in enumerate(step.stages) if "Trial" in each.title
        }
        taken = 0
        for trial in range(1, 1201):
            old, draws = tour.tolist(), stream.copy()
            taken += anneal(costs, near, t, 1, tour, tour.copy(), stream, NOT_CANCELLED)
            if (index := shown.get(trial)) is None:
                continue
            out, added = (as_set(PLAIN, each) for each in proposal(old, draws))
            own = {role: as_set(PLAIN, each) for role, each in step.stages[index].edges.items()}
            assert (own[Role.OUT], own[Role.IN]) == (out - added, added - out)
            delta = plain_total(PLAIN, added) - plain_total(PLAIN, out)
            outcome = step.stages[index + 1 + (delta > 0)]
            assert as_set(PLAIN, outcome.edges[Role.KEPT]) == edges(tour)
            kinds.add(outcome.title.strip())
            if delta > 0:
                chance, draw = math.exp(-delta / t), uniform(draws)
                assert numbers(step.caption(index + 1).formula) == roughly(-delta, t, chance)
                assert numbers(step.caption(index + 2).sentence)[:2] == roughly(draw, chance)
                assert (
                    (outcome.title == " taken uphill") == (draw < chance) == (tour.tolist() != old)
                )
        assert tour.tolist() == after.progress.tour.tolist()
        assert rows(step, "All")[0][1][:2] == [taken, 1200]
    assert kinds == {"taken", "refused", "taken uphill"}


@pytest.mark.parametrize("search", ["none", "2-opt"])
def test_an_ant_chooses_by_its_draw_and_the_pheromone_follows(search):
    values, drawn = {"ants": 4, "local_search": search, "alpha": 2, "evaporation": 0.6}, 0
    pheromone = np.ones((40, 20))
    for run, _, after in steps_of(PLAIN, "ants", values, 7):
        new = after.progress.picture.weights.reshape(40, 20)
        for city in range(40):
            step = explain(run, after, 0, city)
            check_stages(PLAIN, step, after.progress.tour)
            ant, start, _, place = map(int, numbers(step.caption(0).sentence))
            stream = open_stream(0, ant, after.steps - 1)
            assert below(stream, 40) == start
            *_, draw = (uniform(stream) for _ in range(place + 1))
            near, (choice, said, _) = NEAREST[city, :20], rows(step, "choice")[0]
            eta = np.minimum(TYPICAL / DISTANCES[city, near], 100)
            appeal = pheromone[city] ** 2 * eta**2 * ~np.isin(near, step.stages[0].edges[Role.KEPT])
            if not appeal.any():
                continue
            chances = appeal / appeal.sum()
            rank, drawn = np.searchsorted(np.cumsum(chances), draw), drawn + 1
            ends = chances[:rank].sum(), chances[: rank + 1].sum()
            assert said == roughly(np.count_nonzero(appeal), 0, 1, draw, near[rank], *ends)
            assert as_set(PLAIN, choice.edges[Role.IN]) == {frozenset((city, near[rank]))}
            for _, (_, to, tau, length, _), formula in rows(step, "option"):
                n = near.tolist().index(to)
                expected = pheromone[city, n], DISTANCES[city, near[n]], appeal.sum(), chances[n]
                assert [tau, length, *formula[-2:]] == roughly(*expected)
            old, ((deposit, said, _),) = pheromone[city, rank], rows(step, "Deposit")
            laid = frozenset((city, near[rank])) in as_set(PLAIN, deposit.edges[Role.KEPT])
            assert rows(step, "Evaporation")[0][1][-2:] == roughly(old, 0.4 * old)
            assert [said[-1], new[city, rank]] == roughly(
                *[max(0.4 * old + 0.6 * laid, 1 / 80)] * 2
            )
        assert step.figures[-1].length == (
            after.progress.cost if after.steps != 5 else after.best.cost
        )
        pheromone = new
    assert drawn > 200


@pytest.mark.parametrize(
    "problem",
    [random_problem(300, side=10**6), constrained(random_problem(300), open=True), ONE_WAY, ROUTED],
    ids=["plain", "open", "one way", "routed"],
)
def test_the_chains_of_lin_kernighan_add_up_to_the_step(problem):
    titles, length = set(), None
    for run, _, after in steps_of(problem, "lk", {"bound": False}, 25):
        step, running, since_the_kick = explain(run, after, 0, -1), 0, 0
        check_stages(problem, step)
        assert length in (None, step.figures[0].length)
        length = step.figures[-1].length
        assert length == after.best.evaluation.length
        for index, stage in enumerate(step.stages):
            own = {role: as_set(problem, each) for role, each in stage.edges.items()}
            gain = plain_total(problem, own.get(Role.OUT, ())) - plain_total(
                problem, own.get(Role.IN, ())
            )
            titles.add(stage.title.strip(" 0123456789"))
            if stage.title.startswith(" ") and math.isfinite(gain):
                running = gain if stage.title == " break" else running + gain
                assert numbers(step.caption(index).formula)[-1] == running
                assert running > 0 or problem.asymmetric or problem is ROUTED
            if stage.title in ("Kept", "Dropped", "Undone"):
                assert gain == since_the_kick
                assert stage.title != "Kept" or step.figures[0].length - length >= gain >= 0
            since_the_kick += gain if not stage.aside else 0
    assert titles >= {"Kick", "Chain", "break", "add, break", "close"}


def test_a_kick_is_kept_or_dropped_by_its_gain():
    verdicts = set()
    for run, _, after in steps_of(random_problem(300, side=10**6), "lk", {"bound": False}, 60):
        for title, _, _, gain, _ in explain(run, after, 0, -1).figures:
            verdicts |= (
                {(title, np.sign(gain))} if title in ("Kept", "Dropped", "Undone") else set()
            )
    assert verdicts == {("Kept", 1), ("Dropped", -1), ("Undone", 0)}


def crossing(solution, cities):
    inside = np.isin(solution.edges, cities)
    return solution.values[inside[:, 0] != inside[:, 1]].sum()


@pytest.mark.parametrize(("name", "cuts"), [("tsp100", "combs"), ("tsp51", "subtours")])
def test_a_cut_is_violated_and_its_round_wins_the_next_bound(name, cuts):
    problem, promised, titles = read_problem(name), None, set()
    distances = np.array(rounded_distances(problem.points))
    for run, _, after in steps_of(problem, "exact", {"search_share": 0, "cuts": cuts}, 40):
        step, bounds, violated = explain(run, after, 0, -1), [], None
        for index, stage in enumerate(step.stages):
            lp, (_, formula, value, _) = stage.picture, step.caption(index)
            titles.add(stage.title.strip())
            if stage.title.startswith(" "):
                teeth = lp.cut[1:]
                has, least = (
                    sum(crossing(lp, each) for each in lp.cut),
                    3 * len(teeth) + 1 if teeth else 2,
                )
                assert numbers(value) == roughly(has, least) and has < least
                tour = to_problem_tour(problem, after.best.nodes)
                whole = lp._replace(
                    edges=np.column_stack([tour, np.roll(tour, 1)]), values=np.ones(len(tour))
                )
                assert sum(crossing(whole, each) for each in lp.cut) >= least
                violated = lp.cut, least
            elif stage.title.endswith("'s bound"):
                bounds += numbers(value)
                objective = lp.values @ distances[tuple(lp.edges.T)]
                assert bounds[-1] <= math.ceil(objective + 1e-6)
                if violated:
                    assert sum(crossing(lp, each) for each in violated[0]) > violated[1] - 1e-6
                    assert numbers(formula) == [bounds[-1], bounds[-2], bounds[-1] - bounds[-2]]
                violated = None
        if step.title == "The root node":
            assert promised in (None, bounds[0])
            promised = bounds[-1] if rows(step, "Next step") else None
        assert numbers(step.caption(-1).value) == [after.lower_bound]
    assert titles >= {"subtour cut", "Next step's bound"}
    assert titles & (
        {"comb", "blossom"} if cuts == "combs" else {"Branch on an edge", "Branch on a group"}
    )
