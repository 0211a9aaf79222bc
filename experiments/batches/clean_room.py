"""A process that runs no player itself, so that each fork of it is as good as a fresh one.

It makes the replays that check a user's code, and it is the dealer of trials that must be isolated.
"""

import gc
import pickle
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ..._errors import InputError, RunError
from ...players.dealing.dealer import Batch
from ...players.dealing.player_pool import PlayerPool, PoolOptions
from ...players.transports.forks import load_what_forks_loaded, preload
from ...players.transports.subprocesses import (
    Process,
    cause_of_death,
    launch,
    pipe_from_parent,
    pipe_to_parent,
    read_parcel,
    stop,
    write_parcel,
)
from ...players.user_code.loading import compile_ahead
from .batch_runner import BatchRunner
from .checking import Checker, Passed
from .evidence import Evidence
from .jobs import Finished, Job

_OPEN_FILES_WANTED = 4096


class CleanRoom:
    """The dealer's end. The process is started when it is first wanted."""

    def __init__(self, options: PoolOptions) -> None:
        self._options = options
        self._process: Process | None = None

    def start(self, parcel: bytes) -> None:
        """Hand over a job, and do not wait: the process gets ready while the first trials are played."""
        if self._process is None:
            self._process = launch(__name__, answers=True)
        write_parcel(self._process.stdin, pickle.dumps(("take", self._options, parcel)))

    def check(self, evidence: Evidence, batch_seconds: float, seconds: float) -> Passed:
        return self._ask("check", evidence, batch_seconds, seconds)

    def run_isolated(self, trials: range, traced: bool) -> Finished:
        return self._ask("run_isolated", trials, traced)

    def close(self) -> None:
        if self._process:
            stop([self._process])
            self._process = None

    def _ask(self, method: str, *arguments: Any) -> Any:
        """Call a method of `_Inside`, in the other process."""
        assert self._process
        write_parcel(self._process.stdin, pickle.dumps((method, *arguments)))
        answer = read_parcel(self._process.stdout)
        if answer is None:
            raise RunError(f"The process that isolates the players died ({cause_of_death(self._process.wait())}).")

        outcome = pickle.loads(answer)
        if isinstance(outcome, BaseException):
            raise outcome
        return outcome


class _Inside:
    """The process's own end."""

    job: Job

    def take(self, options: PoolOptions, parcel: bytes) -> None:
        self.job, self._options = pickle.loads(parcel), options
        self._runner: BatchRunner | None = None
        preload(["numpy.random", *self.job.code.libraries])
        compile_ahead(self.job.code.sources.values())
        # A fork's collector would otherwise write to every page that it shares with this process.
        gc.freeze()

    def check(self, evidence: Evidence, batch_seconds: float, seconds: float) -> Passed:
        return Checker(self.job, evidence, batch_seconds).check(seconds)

    def run_isolated(self, trials: range, traced: bool) -> Finished:
        if not self._runner:
            self._pool = PlayerPool(self._options)
            self._runner = BatchRunner(self._pool, self.job.opened(afresh=True), self.check)
        try:
            by_trial = [self._runner.run(range(trial, trial + 1), traced=traced) for trial in trials]
        except BaseException:
            self._pool.dismiss()
            self._runner = None
            raise
        return _joined(by_trial)


def _joined(parts: list[Finished]) -> Finished:
    files_read = set()
    for part in parts:
        files_read.update(part.files_read)
    return replace(
        parts[-1],
        batch=Batch.joined([part.batch for part in parts]),
        seconds=sum(part.seconds for part in parts),
        files_read=sorted(files_read),
    )


def main() -> None:
    # This process forks, so unlike the others it has no thread that listens for the parent's end.
    answers = pipe_to_parent()
    requests = pipe_from_parent()
    inside = _Inside()
    _allow_many_open_files()

    while True:
        parcel = read_parcel(requests)
        if parcel is None:
            return
        method, *arguments = pickle.loads(parcel)
        try:
            outcome = getattr(inside, method)(*arguments)
        except (InputError, RunError, MemoryError) as error:
            outcome = error

        if method == "take":
            continue  # the dealer does not wait for an answer
        has_users_objects = isinstance(outcome, Finished) and outcome.detail is not None
        write_parcel(answers, inside.job.code.dumps(outcome) if has_users_objects else pickle.dumps(outcome))
        load_what_forks_loaded()


def _allow_many_open_files() -> None:
    """Each player who waits holds a socket."""
    import resource

    with suppress(ValueError, OSError):
        _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
        resource.setrlimit(resource.RLIMIT_NOFILE, (min(most, _OPEN_FILES_WANTED), most))


if __name__ == "__main__":
    main()
