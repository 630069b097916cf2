"""Running trials on this machine's cores."""

import select
import time
from collections import deque
from collections.abc import Mapping
from contextlib import suppress

from gentsp_tui.experiments.running.executor import TICK_SECONDS, Ended, Executor
from gentsp_tui.experiments.running.trial import Outcome, Trial
from gentsp_tui.experiments.running.worker import MOST_CITIES_KEPT, main
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.validation.resources import available_threads
from gentsp_tui.runs.children import Child

_GATHERING_SECONDS = 0.02


class _Worker(Child):
    def __init__(self, silent: bool) -> None:
        super().__init__(main, silent)
        self.trials = deque[Trial]()
        self.began = 0.0
        """This is when it took up the first of its trials."""
        self.problems = set[str]()


class LocalExecutor(Executor):
    """Each worker is a process, so a crash costs only the trial that it was running."""

    def __init__(
        self,
        problems: Mapping[str, Problem],
        workers: int | None = None,
        threads: int = 1,
        *,
        silent: bool = False,
    ) -> None:
        """By default the workers fill the cores, with so many `threads` each."""
        super().__init__(problems)
        self._most, self._silent = workers or max(available_threads() // threads, 1), silent
        self._workers: list[_Worker] = []

    @property
    def workers(self) -> int:
        return self._most

    def running(self) -> dict[Trial, float]:
        return {each.trials[0]: each.began for each in self._workers if each.trials}

    def close(self) -> None:
        while self._workers:
            self._workers.pop().close()

    def _collect(self) -> list[Ended]:
        self._hand_out()
        watched, busy = select.poll(), {w.connection.fileno(): w for w in self._workers if w.trials}
        for descriptor in busy:
            watched.register(descriptor, select.POLLIN)
        if busy and min(len(each.trials) for each in busy.values()) > self._depth / 2 > 4:
            time.sleep(_GATHERING_SECONDS)  # Waking for each short trial would slow the workers.
        ended, milliseconds = list[Ended](), 1000 * TICK_SECONDS
        while busy and (ready := watched.poll(milliseconds)):
            for descriptor, _ in ready:
                ended.append(self._receive(busy[descriptor]))
                if not busy[descriptor].trials:
                    watched.unregister(descriptor)
                    del busy[descriptor]
            milliseconds = 0
        self._hand_out()
        return ended

    def _hand_out(self) -> None:
        wanted = len(self.waiting) + sum(bool(each.trials) for each in self._workers)
        while len(self._workers) < min(self._most, wanted):
            self._workers.append(_Worker(self._silent))
        depth = min(self._depth, 1 + len(self.waiting) // self._most)
        for worker in sorted(self._workers, key=lambda each: len(each.trials)):
            if len(worker.trials) <= depth // 2:
                self._fill(worker, depth)

    def _fill(self, worker: _Worker, depth: int) -> None:
        """Only an idle worker is sent a problem, since a busy one would keep us waiting."""
        trials, sent = list[Trial](), dict[str, Problem]()
        while self.waiting and len(worker.trials) + len(trials) < depth:
            if (name := self.waiting[0].problem) not in worker.problems and name not in sent:
                if worker.trials or trials:
                    break
                sent[name] = self.problems[name]
            trials.append(self.waiting.popleft())
        if not trials:
            return
        worker.problems.update(name for name, each in sent.items() if each.size <= MOST_CITIES_KEPT)
        worker.began = worker.began if worker.trials else time.monotonic()
        worker.trials.extend(trials)
        with suppress(ConnectionError):  # Its death is found when its answer is awaited.
            worker.connection.send((trials, sent))

    def _receive(self, worker: _Worker) -> Ended:
        trial, worker.began = worker.trials.popleft(), time.monotonic()
        try:
            return Ended(trial, worker.connection.recv())
        except (EOFError, OSError):
            self.waiting.extendleft(reversed(worker.trials))
            worker.trials.clear()
            self._workers.remove(worker)
            return Ended(trial, Outcome(None, worker.cause_of_death()))
