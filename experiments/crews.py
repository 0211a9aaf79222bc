"""Who runs the batches: this process, or several workers that each have a team of players."""

from __future__ import annotations

import pickle
import queue
import sys
import sysconfig
import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property
from typing import Self

from .._errors import InputError, RunError
from ..players.dealer import Batch, run_batch
from ..players.problem import Problem
from ..players.protocol import Protocol
from ..players.subprocesses import Process, cause_of_death, launch, read_parcel, stop, write_parcel
from ..players.team import Team, TeamOptions

_PACKAGE = __name__.partition(".")[0]
Finished = tuple[Batch, float]
"""A batch, and the seconds that it took."""


@dataclass(frozen=True, eq=False)
class Job:
    problem: Problem
    protocol: Protocol
    seed: int

    @cached_property
    def parcel(self) -> bytes:
        """With its graph and the user's own code inside, since a worker may share no files with us."""
        import cloudpickle

        libraries = tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))
        own = [
            module
            for name, module in list(sys.modules.items())
            if (file := str(vars(module).get("__file__")) if hasattr(module, "__dict__") else "").endswith(".py")
            and not file.startswith(libraries)
            and "-packages" not in file
            and name.partition(".")[0] not in (_PACKAGE, "__main__")
            and module.__name__ == name
        ]
        try:
            for module in own:
                cloudpickle.register_pickle_by_value(module)
            return cloudpickle.dumps(Job(self.problem, self.protocol, self.seed))
        except Exception as error:
            raise InputError(f"The problem or protocol cannot be sent to a worker ({error}). Use one worker.") from None
        finally:
            for module in own:
                cloudpickle.unregister_pickle_by_value(module)


class Crew(ABC):
    options: TeamOptions

    def __enter__(self) -> Self:
        return self

    @abstractmethod
    def __exit__(self, *_: object) -> None: ...

    @property
    @abstractmethod
    def room(self) -> int:
        """How many batches to have under way."""

    @abstractmethod
    def submit(self, job: Job, trials: range) -> Pending: ...


@dataclass(frozen=True)
class Pending:
    result: Callable[[], Finished]
    cancel: Callable[[], object] = lambda: None


class Solo(Crew):
    """One team, with this process as its dealer."""

    def __init__(self, team: Team) -> None:
        self.options, self._team = team.options, team
        self._job: Job | None = None

    def __exit__(self, *_: object) -> None:
        self._job = None
        self._team.__exit__()

    @property
    def room(self) -> int:
        return 1

    def submit(self, job: Job, trials: range) -> Pending:
        return Pending(lambda: self.run(job, trials))

    def run(self, job: Job, trials: range) -> Finished:
        if job is not self._job:
            self._team.prepare(job.protocol, job.problem.cast(), job.problem.known())
        self._job, started = None, time.monotonic()
        try:
            batch = run_batch(self._team, job.problem, job.seed, trials)
        except BaseException:
            # Players who were stopped in mid-batch cannot serve another.
            self._team.dismiss()
            raise
        self._job = job
        return batch, time.monotonic() - started


class Workers(Crew):
    """Processes on this machine. A thread here waits on each."""

    def __init__(self, count: int, options: TeamOptions) -> None:
        self.options, self._count = options, count
        self._threads = ThreadPoolExecutor(count)
        self._processes: list[Process] = []
        self._idle: queue.SimpleQueue[tuple[Process, Job | None]] = queue.SimpleQueue()

    def __exit__(self, *_: object) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        for process in self._processes:
            process.kill()
        self._threads.shutdown()
        stop(self._processes)

    @property
    def room(self) -> int:
        return 2 * self._count

    def submit(self, job: Job, trials: range) -> Pending:
        while len(self._processes) < self._count:
            self._processes.append(launch(f"{__package__}.worker", answers=True))
            self._idle.put((self._processes[-1], None))
        future = self._threads.submit(self._run, job, job.parcel, trials)
        return Pending(future.result, future.cancel)

    def _run(self, job: Job, parcel: bytes, trials: range) -> Finished:
        process, its_job = self._idle.get()
        try:
            write_parcel(process.stdin, pickle.dumps((self.options, None if its_job is job else parcel, trials)))
            answer = read_parcel(process.stdout)
        finally:
            self._idle.put((process, job))
        if answer is None:
            raise RunError(f"A worker's process died ({cause_of_death(process.wait())}).")
        if isinstance(outcome := pickle.loads(answer), BaseException):
            raise outcome
        return outcome
