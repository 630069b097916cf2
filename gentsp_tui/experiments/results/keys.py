"""A row's key: a digest of all that decides its run, so that only what has changed is rerun."""

import hashlib
import json
from collections.abc import Collection, Mapping
from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np

from gentsp_tui.experiments.running.trial import Trial
from gentsp_tui.experiments.studies.study import Study
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.runs.plan import choose_parameters
from gentsp_tui.solvers.plugins.sources import fingerprint

KEY_LENGTH = 17
_ALWAYS_IN_A_DIGEST = ("open", "start", "end", "fixed_edges", "forbidden_edges")
"""These constraints always enter a digest. The others do only when set, so a new one changes no
key."""


class Keys:
    """A parameter at its default is left out of a key, so that adding one reruns nothing."""

    def __init__(self, study: Study) -> None:
        self._digests = {name: _digest(problem) for name, problem in study.problems.items()}
        self._fingerprint, self._defaults = cache(fingerprint), dict[str, Any]()
        self.of = {trial: self._key(trial) for trial in study.trials}
        self._trials = {key: trial for trial, key in self.of.items()}
        self._earlier: dict[tuple[str, ...], dict[str, Trial]] = {}

    def trial_of(self, key: str, parameters: Mapping[str, Any], version: str) -> Trial | None:
        """Find a row's trial, even by the key of an earlier release.

        Up to 0.3.0, a key left out imported modules. Up to 0.2.0, it held all the row's parameters.
        """
        names = tuple(parameters) if version.startswith(("0.1.", "0.2.")) else ()
        if key not in self._trials and names not in self._earlier:
            able = (trial for trial in self.of if trial.parameters.keys() >= {*names})
            self._earlier[names] = {self._key(trial, names, False): trial for trial in able}
        trial = self._trials.get(key) or self._earlier[names].get(key)
        return trial if trial and parameters.items() <= trial.parameters.items() else None

    def _key(
        self, trial: Trial, even_at_default: Collection[str] = (), with_imports: bool = True
    ) -> str:
        """Digest a trial. Its threads count only under a time limit.

        The key begins with a letter, so that no spreadsheet takes it for a number.
        """
        if trial.configuration not in self._defaults:
            self._defaults[trial.configuration] = _defaults(trial), trial.code
        defaults, functions = self._defaults[trial.configuration]
        code = [self._fingerprint(each, with_imports) for each in functions]
        code += filter(None, [trial.policy])
        parameters = {
            name: value
            for name, value in trial.parameters.items()
            if name in even_at_default or name not in defaults or value != defaults[name]
        }
        threads = trial.threads if trial.limits.time_limit else None
        facts = [trial.problem, self._digests[trial.problem], trial.configuration, trial.algorithm]
        run = [parameters, trial.seed, trial.limits.stated(), threads]
        text = json.dumps([*facts, *run, *code], sort_keys=True)
        return f"k{hashlib.sha256(text.encode()).hexdigest()}"[:KEY_LENGTH]


def _defaults(trial: Trial) -> dict[str, Any]:
    with suppress(InputError):
        return choose_parameters(trial.algorithm, None, trial.parameters, trial.policy).defaults()
    return {}


def _digest(problem: Problem) -> str:
    cities = np.ascontiguousarray(problem.points if problem.matrix is None else problem.matrix)
    wanted, data = problem.constraints, problem.routing.data
    asked = {name: getattr(wanted, name) for name in _ALWAYS_IN_A_DIGEST} | wanted.stated()
    facts = json.dumps([problem.metric.value, cities.shape, asked]).encode() + cities.tobytes()
    if data:
        facts += json.dumps([list(data.figures), data.before, data.time_unit]).encode()
        facts += b"".join(values.tobytes() for values in data.figures.values())
    if data.fleet_facts:
        tables = (t for each in data.fleet.tables.values() for t in each) if data.fleet else ()
        facts += json.dumps(data.fleet_facts).encode()
        facts += b"".join(table.tobytes() for table in tables if table is not None)
    return hashlib.sha256(facts).hexdigest()
