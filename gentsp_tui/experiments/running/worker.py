"""A process that runs trials, one after another, for the process that started it."""

from contextlib import suppress

from gentsp_tui.experiments.running.trial import Outcome, run_trial
from gentsp_tui.model.problem import Problem
from gentsp_tui.runs.children import to_the_parent

MOST_CITIES_KEPT = 2000
"""A worker is sent a larger problem with each trial, since it could not hold many of them."""


def main() -> None:
    connection = to_the_parent()
    kept: dict[str, Problem] = {}
    with suppress(EOFError, ConnectionError):
        while True:
            trials, sent = connection.recv()
            kept |= {name: each for name, each in sent.items() if each.size <= MOST_CITIES_KEPT}
            for trial in trials:
                try:
                    outcome = run_trial(trial, sent.get(trial.problem) or kept[trial.problem])
                except Exception as error:
                    outcome = Outcome(None, f"internal error: {error!r}")
                connection.send(outcome)
