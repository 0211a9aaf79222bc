"""Where and how trials are run. None of this changes a result."""

from pathlib import Path
from typing import Self

from pydantic import Field, field_validator, model_validator

from ..._component import Component
from ..._errors import InputError, suggest
from ...players.dealing.player_pool import PlayerPool, PoolOptions, TransportName
from ..configs.points import PointSpec
from .executors import BatchExecutor, InlineExecutor, ProcessExecutor

_DEFAULT_CLUSTER_WORKERS = 2


class Execution(Component):
    transport: TransportName = "zmq"
    crowd_processes: int = Field(default=2, ge=1, le=256)
    timeout: float | None = Field(default=None, gt=0, le=1e8)
    workers: int | None = Field(default=None, ge=1, le=1024)
    scheduler: str | None = None
    listen: str | None = None
    remote: tuple[str, ...] = ()
    key: Path = Path("commbits.key")
    wait: float = Field(default=300, gt=0, le=1e8)
    isolate: bool = False

    @field_validator("remote", mode="before")
    @classmethod
    def _names(cls, value: object) -> object:
        return [value] if isinstance(value, str) else value

    @model_validator(mode="after")
    def _compatible(self) -> Self:
        if bool(self.listen) != bool(self.remote):
            raise ValueError("give both --listen ADDRESS, where players join, and --remote NAME, the player who joins")
        has_several_workers = self.workers is not None and self.workers > 1
        if self.listen and (self.scheduler or has_several_workers or self.transport == "local"):
            raise ValueError(
                "remote players join one dealer over ZeroMQ: leave out --workers, --scheduler and --transport"
            )
        if self.listen and self.isolate:
            raise ValueError("a remote player has one process for the whole run: leave out --isolate or --remote")
        return self

    @property
    def pool_options(self) -> PoolOptions:
        return PoolOptions(self.transport, self.crowd_processes, self.timeout, self.isolate)

    def executor(self, point_specs: list[PointSpec]) -> BatchExecutor:
        if self.scheduler:
            from .cluster import Cluster

            return Cluster(self.scheduler, self.workers or _DEFAULT_CLUSTER_WORKERS, self.pool_options, self.wait)

        if self.workers is not None and self.workers > 1:
            return ProcessExecutor(self.workers, self.pool_options)

        if self.listen:
            from ...players.transports.remote_listener import RemotePlayers

            self._check_remote_names(point_specs)
            distinct_names = tuple(dict.fromkeys(self.remote))
            remote_players = RemotePlayers(self.listen, distinct_names, self.key, self.wait)
            return InlineExecutor(PlayerPool(self.pool_options, remote_players))

        return InlineExecutor(PlayerPool(self.pool_options))

    def _check_remote_names(self, point_specs: list[PointSpec]) -> None:
        for named in {point_spec.problem.cast().named for point_spec in point_specs}:
            for name in self.remote:
                if name not in named:
                    raise InputError(f"--remote: this problem has no named player {name!r}. {suggest(name, named)}")
