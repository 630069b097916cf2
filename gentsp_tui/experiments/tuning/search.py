"""The search itself. Optuna's TPE proposes candidates, and an executor runs them."""

import contextlib
import hashlib
import math
import time
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

import optuna
from optuna.distributions import (
    BaseDistribution,
    CategoricalDistribution,
    FloatDistribution,
    IntDistribution,
)
from optuna.storages.journal import JournalFileBackend, JournalStorage
from optuna.trial import TrialState

from gentsp_tui.experiments.results.keys import Keys
from gentsp_tui.experiments.running.executor import Executor
from gentsp_tui.experiments.studies.study import Configuration
from gentsp_tui.experiments.tuning.file import Range, Tuning
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.randomness.seeds import Seed
from gentsp_tui.solvers.plugins.sources import fingerprint

JOURNAL = "optuna.log"
_FINALISTS = 3
_MOST_REPEATS = 200
"""The choices are taken to be used up, once so many proposals in a row have been tried before."""


class Tally(NamedTuple):
    candidates: int
    gain_percent: float
    """The best candidate is so much better than the defaults, on the runs that chose it."""
    completed: float


class Tuner:
    """A score is the mean excess over the defaults' mean on each problem, in percent.

    The journal keeps each candidate and the time spent, so a search goes on where it stopped. A
    change to the problems, seeds, limits, ranges or code begins a new one in the same journal.
    """

    def __init__(
        self, tuning: Tuning, folder: Path, executor: Executor, tick: Callable[["Tuner"], None]
    ) -> None:
        self._tuning, self._executor, self._tick = tuning, executor, tick
        self._space = {name: _distribution(each) for name, each in tuning.space.items()}
        self._study = _opened(folder / JOURNAL, _name_of(tuning))
        done = self._study.get_trials(deepcopy=False, states=[TrialState.COMPLETE])
        self._scores = {self._key(each.params): each.value or 0.0 for each in done}
        self._began = time.monotonic() - self._study.user_attrs.get("seconds", 0.0)
        self._default_means: dict[str, float] = self._study.user_attrs.get("defaults", {})
        self.errors: dict[str, int] = {}
        """So many candidates failed with each of these messages."""

    @property
    def tally(self) -> Tally:
        shares = (
            self.seconds / self._tuning.budget,
            len(self._scores) / (self._tuning.candidates or math.inf),
        )
        return Tally(len(self._scores), -min([0.0, *self._scores.values()]), max(shares))

    @property
    def seconds(self) -> float:
        return float(time.monotonic() - self._began)

    def best(self) -> dict[str, Any]:
        """Search until the budget is spent. Return the best values, or none if the defaults are."""
        training = self._tuning.training
        if not self._default_means:
            self._default_means = self._means(training.configurations, training.seeds)[0]
            if len(self._default_means) < len(training.problems):
                why = next(iter(self.errors))
                raise InputError(f"the defaults fail, so nothing can be compared with them: {why}")
            self._study.set_user_attr("defaults", self._default_means)
        repeats, closed = 0, self._study.user_attrs.get("ended") == self._budgets
        while not closed and repeats < _MOST_REPEATS and (count := self._room()):
            repeats = 0 if self._try(count) else repeats + count
        if not closed:
            self._study.set_user_attr("best", self._winner())
            self._study.set_user_attr("seconds", self.seconds)
            self._study.set_user_attr("ended", self._budgets)
        best: dict[str, Any] = self._study.user_attrs["best"]
        return best

    @property
    def _budgets(self) -> list[Any]:
        return [self._tuning.budget, self._tuning.candidates]

    def _room(self) -> int:
        """Give the number of candidates to try next. Time is left for the final round."""
        tuning, tried = self._tuning, len(self._scores)
        final = (_FINALISTS + 1) * len(tuning.final_seeds) / len(tuning.training.seeds)
        reserve = min((final + 1) * self.seconds / (tried + 1), tuning.budget / 3)
        if tried and self.seconds + reserve >= tuning.budget:
            return 0
        enough = -(-self._executor.workers // len(tuning.training.trials)) or 1
        return max(min(enough, (tuning.candidates or tried + enough) - tried), 0)

    def _try(self, count: int) -> int:
        """Score some proposals, and return how many of them were new."""
        asked = [self._study.ask(self._space) for _ in range(count)]
        new = {self._key(each.params): each.params for each in asked}
        new = {key: values for key, values in new.items() if key not in self._scores}
        scores = self._score(list(new.values()), self._tuning.training.seeds)
        self._scores |= dict(zip(new, scores, strict=True))
        for each in asked:
            self._study.tell(each, self._scores[self._key(each.params)])
        self._study.set_user_attr("seconds", self.seconds)
        return len(new)

    def _winner(self) -> dict[str, Any]:
        """The best few run again on new seeds, against the defaults. All of their runs count."""
        leaders = sorted(self._scores, key=self._scores.__getitem__)[:_FINALISTS]
        leaders = [key for key in leaders if self._scores[key] < 0]
        entrants = [{}, *(dict(zip(self._space, key, strict=True)) for key in leaders)]
        if not leaders:
            return {}
        again = self._score(entrants, self._tuning.final_seeds)
        first = [0.0, *(self._scores[key] for key in leaders)]
        weights = len(self._tuning.training.seeds), len(self._tuning.final_seeds)
        means = [fmean(pair, weights) for pair in zip(first, again, strict=True)]
        return entrants[means.index(min(means))]

    def _score(self, candidates: Sequence[Mapping[str, Any]], seeds: Sequence[Seed]) -> list[float]:
        """A candidate that is refused, or that fails a run, scores infinity."""
        made, scores = dict[int, Configuration](), [math.inf] * len(candidates)
        for place, values in enumerate(candidates):
            try:
                made[place] = self._tuning.configuration(
                    f"candidate {len(self._scores) + place + 1}", values
                )
            except InputError as error:
                self._note(str(error))
        for place, means in zip(
            made, self._means(list(made.values()), seeds) if made else [], strict=True
        ):
            if len(means) == len(self._default_means):
                scores[place] = 100 * fmean(
                    (means[n] - usual) / (abs(usual) or 1.0)
                    for n, usual in self._default_means.items()
                )
        return scores

    def _means(
        self, configurations: Sequence[Configuration], seeds: Sequence[Seed]
    ) -> list[dict[str, float]]:
        """Give each one's mean on each problem where no run failed. A prize has a minus sign."""
        study = replace(self._tuning.training, configurations=configurations, seeds=seeds)
        found = {
            each.name: {name: list[float]() for name in study.problems} for each in configurations
        }
        self._executor.add(study.trials)
        errors: dict[str, str] = {}
        while self._executor.busy:
            for trial, outcome in self._executor.wait():
                if outcome.figures is None:
                    errors[trial.configuration] = outcome.error
                    continue
                sign = -1 if study.problems[trial.problem].routing.maximises_prize else 1
                found[trial.configuration][trial.problem].append(sign * outcome.figures.objective)
            self._tick(self)
        for error in errors.values():
            self._note(error)
        return [
            {name: fmean(values) for name, values in own.items() if len(values) == len(seeds)}
            for own in found.values()
        ]

    def _note(self, error: str) -> None:
        self.errors[error] = self.errors.get(error, 0) + 1

    def _key(self, values: Mapping[str, Any]) -> tuple[Any, ...]:
        return tuple(values[name] for name in self._space)


class _NoLock:
    """The whole folder is locked already, and Optuna's own lock would outlive a kill."""

    def acquire(self) -> bool:
        return True

    def release(self) -> None: ...


def _opened(journal: Path, name: str) -> optuna.Study:
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    with contextlib.suppress(FileNotFoundError), journal.open("rb+") as file:
        file.truncate(file.read().rfind(b"\n") + 1)  # The last line may have been cut off.
    try:
        storage = JournalStorage(JournalFileBackend(str(journal), _NoLock()))  # type: ignore[arg-type]
        study = optuna.create_study(storage=storage, study_name=name, load_if_exists=True)
    except (ValueError, KeyError, TypeError, AssertionError):
        raise InputError(f"{journal} is damaged: remove it to start afresh") from None
    # A resumed search has another seed, or it would propose its first candidates again.
    with warnings.catch_warnings(action="ignore"):
        study.sampler = optuna.samplers.TPESampler(seed=len(study.trials), multivariate=True)
    return study


def _name_of(tuning: Tuning) -> str:
    facts = [*Keys(tuning.training).of.values(), tuning.space, *map(fingerprint, tuning.code)]
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:16]


def _distribution(values: Range | list[Any]) -> BaseDistribution:
    if isinstance(values, list):
        return CategoricalDistribution(values)
    if values.whole:
        return IntDistribution(int(values.low), int(values.high), log=values.log)
    return FloatDistribution(values.low, values.high, log=values.log)
