"""Distinct elements, heavy hitters, the median and the second moment of a stream of items."""

from functools import cached_property
from typing import Any, Self

from pydantic import Field, model_validator

from ..coding.coins import Coins
from ..players.cast import Cast
from ..players.problem import Instance, Problem, Verdict
from ..players.record import Record
from ..streaming.item_algorithm import ItemAnswer, ItemTask, heavy_limits
from ..streaming.sources.generators import Zipf
from ..streaming.sources.source import Dealt, ItemSource, Needs
from .outputs import as_items, as_real

Counts = dict[Any, int]


class ItemStream(Problem):
    """Each player holds a consecutive part of a stream of weighted items. The last player must answer a question about
    the whole stream, such as how many distinct items it has.

    A player's input gives its updates in batches, each a list of items and a list of weights:
    `for items, weights in part`. An item's count is the sum of its weights. The output is a number, or a list of items
    for `heavy-hitters`, and it is judged against the exact answer.

    The tasks `distinct` and `moment` report the metrics `estimate`, `exact` and `relative_error`. The task `median`
    reports `estimate` and `rank_error`, which is how far the fraction of the stream on one side of the estimate exceeds
    ½. The task `heavy-hitters` reports how many items were `heavy` and were `listed`, how many heavy ones were
    `missed`, and how many listed ones were `too_rare`.
    """

    task: ItemAnswer = Field(
        default="distinct", description="the question: `distinct`, `heavy-hitters`, `median` or `moment`"
    )
    items: ItemSource = Field(default_factory=Zipf, description="where the items come from: a file or a generator")
    epsilon: float = Field(
        default=0.1,
        ge=1e-9,
        lt=1,
        description="ε, the error allowed: relative to the answer for `distinct` and `moment`, and otherwise a "
        "fraction of the stream's total weight",
    )
    threshold: float | None = Field(
        default=None,
        gt=0,
        le=1,
        description="for `heavy-hitters`, the fraction of the total weight that makes an item heavy; by default 2ε, "
        "or 1 if that is less",
    )
    players: int = Field(default=2, ge=2, le=1000, description="how many parts the stream is cut into")

    @property
    def needs(self) -> Needs:
        return Needs(self.players, self.task == "median", self.task in ("heavy-hitters", "median"))

    @cached_property
    def item_task(self) -> ItemTask:
        facts = self.items.facts(self.needs)
        threshold = self.threshold or min(2 * self.epsilon, 1)
        return ItemTask(self.task, self.epsilon, facts.kind, facts.universe, threshold, facts.deletions)

    @model_validator(mode="after")
    def _can_be_asked(self) -> Self:
        if self.threshold and self.task != "heavy-hitters":
            raise ValueError(f'threshold is for task = "heavy-hitters", and means nothing for {self.task}')
        if self.threshold and self.threshold <= self.epsilon:
            raise ValueError("threshold must be above epsilon, or any list of items would do")
        if self.task == "median" and self.epsilon >= 0.5:
            raise ValueError("for a median, epsilon must be below 0.5, or any number would do")
        _ = self.item_task  # reads a file, so that its faults are found before any trial
        return self

    def cast(self) -> Cast:
        return Cast.in_a_row(self.players)

    def known(self) -> Record:
        task = self.item_task
        return Record(**{name: getattr(task, name) for name in task.__dataclass_fields__})

    def draw(self, coins: Coins) -> Instance:
        return instance_of(self.items.deal(self.needs, coins))

    def judge(self, instance: Instance, output: Any) -> Verdict:
        counts: Counts = instance.truth
        match self.task:
            case "distinct":
                return self._judge_estimate(as_real(output), len(counts))
            case "moment":
                return self._judge_estimate(as_real(output), sum(count * count for count in counts.values()))
            case "heavy-hitters":
                return self._judge_list(as_items(output, self.item_task.kind == "text"), counts)
            case "median":
                return self._judge_median(as_real(output), counts)

    def _judge_estimate(self, estimate: float, exact: int) -> Verdict:
        error = abs(estimate - exact) / exact
        return Verdict(error <= self.epsilon, {"estimate": estimate, "exact": exact, "relative_error": error})

    def _judge_list(self, listed: set[Any], counts: Counts) -> Verdict:
        least_heavy, least_allowed = heavy_limits(self.item_task, sum(counts.values()))
        heavy = {item for item, count in counts.items() if count >= least_heavy}
        too_rare = {item for item in listed if counts.get(item, 0) < least_allowed}
        missed = heavy - listed
        metrics = {"heavy": len(heavy), "listed": len(listed), "missed": len(missed), "too_rare": len(too_rare)}
        return Verdict(not missed and not too_rare, metrics)

    def _judge_median(self, guess: float, counts: Counts) -> Verdict:
        """The rank error is how far the weight on either side of the guess goes past half."""
        total = sum(counts.values())
        below = sum(count for item, count in counts.items() if item < guess)
        above = sum(count for item, count in counts.items() if item > guess)
        error = max(2 * max(below, above) - total, 0) / (2 * total)
        return Verdict(error <= self.epsilon, {"estimate": guess, "rank_error": error})


def instance_of(dealt: Dealt) -> Instance:
    if len(dealt.parts) == 2:
        alice, bob = dealt.parts
        return Instance({"alice": alice, "bob": bob}, truth=dealt.counts)
    return Instance(crowd=dealt.parts, truth=dealt.counts)
