"""A policy in the app."""

from dataclasses import replace
from pathlib import Path

from gentsp_tui.runs.plan import choose_parameters
from gentsp_tui.solvers.plugins.code import as_name
from tests.support import plan_of
from tests.tui.driving import using


async def test_its_edits_show_and_only_the_named_solver_follows_it():
    Path("mine.py").write_text('def policy(step):\n    return {"mutation_probability": 0.875}\n')
    policy = as_name("mine.py:policy")
    parameters = choose_parameters("genetic", None, {"population": 20}, policy)
    plan = replace(plan_of("tsp51", "genetic"), parameters=parameters, policy=policy)
    async with using(plan.problem, (140, 40), plan) as user:
        user.app.workspace.policy = policy
        await user.sees("Population")
        await user.step(3)
        await user.sees("0.875")
        assert "0.875" in str(user.app.pane.snapshot.log)
        await user.press("2")
        await user.step(3)
        assert (user.app.pane.snapshot.ending, user.app.pane.snapshot.edits) == (None, ())
