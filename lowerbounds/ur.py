"""Bounds for UR^C and its n-fold form."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import replace
from functools import partial
from statistics import fmean
from typing import Any

from ..coding.bits import width_for
from ..coding.nested_sets import NestedSets
from ..coding.subsets import log2_binomial
from ..coding.writer import Writer
from ..problems.ur import NFoldUniversalRelation, UniversalRelation
from .common.bound import Bound, Conduct
from .common.information import Joint
from .common.tricks import LEAST_SILENT_SUCCESS, MOST_ERROR
from .ur_information import each_instance, many_questions, one_question

NELSON_YU = 'Nelson and Yu, "Optimal Lower Bounds for Distributed and Streaming Spanning Forest Computation"'
_KAPRALOV = (
    'Kapralov, Nelson, Pachocki, Wang, Woodruff and Yahyazadeh, "Optimal lower bounds for universal relation, and for '
    'samplers and finding duplicates in streams"'
)


def bounds(problem: UniversalRelation | NFoldUniversalRelation, conduct: Conduct) -> list[Bound]:
    """What a one-way protocol needs, at this size and as sizes grow, for one instance or for n.

    Source: Nelson and Yu, "Optimal Lower Bounds for Distributed and Streaming Spanning Forest Computation", Theorem
    2 and Lemmas 1 and 2. They cite Theorem 2 from Kapralov, Nelson, Pachocki, Wang, Woodruff and Yahyazadeh, "Optimal
    lower bounds for universal relation, and for samplers and finding duplicates in streams". The proved bounds are
    this project's own: see `docs/proofs/ur.md`.
    """
    one_set = _bits_of_a_set(problem.sets)
    if isinstance(problem, NFoldUniversalRelation):
        lower = _n_fold_bounds(problem, conduct)
        statement = "Alice sends each set, as its size and its number in the list of all sets of that size."
        baseline = Bound("send-all", "baseline", problem.n * one_set, statement)
    else:
        lower = _one_instance_bounds(problem.sets, conduct)
        statement = (
            "Alice sends S, as its size and its number in the list of all sets of that size. "
            "A large set is sent as the gaps between its elements, which takes a little more."
        )
        baseline = Bound("send-all", "baseline", one_set, statement)

    if _t_is_always_empty(problem.sets):
        exception = " It does not apply here, because T is always empty."
        lower = [replace(bound, applies=False, statement=bound.statement + exception) for bound in lower]
    return [*lower, baseline]


def _one_instance_bounds(sets: NestedSets, conduct: Conduct) -> list[Bound]:
    log_error = max(math.log2(1 / conduct.delta), 1)
    return [
        Bound(
            "ur-one-question",
            "proved",
            partial(one_question, sets),
            "In a one-way protocol, the message must say enough about each element of Alice's set S for Bob to name "
            "one, whatever the size of his subset T.",
            applies=conduct.one_way,
            source="The chain rule for information is folklore. The statement and its proof are this project's own.",
        ),
        Bound(
            "ur-many-questions",
            "proved",
            partial(many_questions, sets),
            "In a one-way protocol that seldom fails, one message reveals a new element of Alice's set for each size "
            "of Bob's, so it must be long. The bound rises steeply near success 1, and n trials with no failure show "
            "only a failure rate under 3.7/n. The bound at that rate is `low` in the JSON.",
            applies=conduct.one_way,
            source=f"The idea is from {_KAPRALOV}. The finite statement and its proof are this project's own.",
        ),
        Bound(
            "ur-shape",
            "shape",
            min(sets.universe, log_error * math.log2(max(sets.universe / log_error, 2)) ** 2),
            "A one-way protocol that fails with probability δ, in a universe of U elements, needs Ω(min(U, "
            "log(1/δ)·log²(U/log(1/δ)))) bits (Theorem 2 in Nelson and Yu).",
            applies=conduct.one_way,
            source=f"{_KAPRALOV}.",
        ),
    ]


def _n_fold_bounds(problem: NFoldUniversalRelation, conduct: Conduct) -> list[Bound]:
    sets = problem.sets

    def bits_needed(success: float) -> float:
        return problem.n * each_instance(sets, success)

    # Only in `via-forest` is the message known to be an algorithm's state. `commbits bound` names no protocol.
    sends_a_state = not conduct.protocol or conduct.protocol.get("name") == "via-forest"
    return [
        Bound(
            "ur-direct-sum",
            "proved",
            bits_needed,
            "In a one-way protocol, the message must pay for each of the n instances: it must say enough about every "
            "set S∖T for Bob to name an element of it.",
            applies=conduct.one_way,
            source=f"The problem is from {NELSON_YU}, and direct sums of information are folklore. "
            "The statement and its proof are this project's own.",
        ),
        Bound(
            "forest-state",
            "proved",
            bits_needed,
            "On the streams that via-forest makes, the memory of an algorithm for spanning forests is a message that "
            "solves all n instances, so it obeys the bound ur-direct-sum.",
            measure="state_bits",
            applies=conduct.one_way and sends_a_state,
            source=f"The reduction is Lemma 1 of {NELSON_YU}. The finite statement is this project's own.",
        ),
        Bound(
            "ur-nfold-shape",
            "shape",
            forest_space(problem.n, conduct),
            "A one-way protocol that solves n instances in a universe of n elements, and fails with probability δ, "
            "needs Ω(n·log(n/δ)·log² n) bits, unless δ is exponentially small or close to 1.",
            applies=conduct.one_way and sets.universe == problem.n,  # the lemma is for a universe of n
            source=f"{NELSON_YU}, Lemma 2.",
        ),
    ]


def _bits_of_a_set(sets: NestedSets) -> int:
    return len(Writer().delta(sets.size)) + math.ceil(log2_binomial(sets.universe, sets.size))


def _t_is_always_empty(sets: NestedSets) -> bool:
    return sets.subset_sizes == (0,)


def cheap_trick(problem: UniversalRelation | NFoldUniversalRelation) -> str | None:
    sets = problem.sets
    is_fixed = problem.distribution == "fixed"
    instances = problem.n if isinstance(problem, NFoldUniversalRelation) else 1
    set_hard = 'Set distribution = "hard", without left.'

    if _t_is_always_empty(sets):
        remedy = set_hard if is_fixed else "Set alpha·size to at least 1, and leave steps out."
        return f"T is always empty here, so any one element of S solves UR^C, and no Ω() applies. {remedy}"

    blind_guess = fmean((sets.size - t) / (sets.universe - t) for t in sets.subset_sizes)
    if blind_guess**instances >= LEAST_SILENT_SUCCESS:
        return (
            "S is all or nearly all of the universe, so Bob can name any element outside T, with no bits. "
            "Set size to at most half of the universe."
        )

    # What can be done for one instance with half of the bits that the bundled protocols need?
    error = MOST_ERROR / instances
    bits = min(_bits_of_a_set(sets), _bits_of_syndromes(sets.universe, error)) // 2
    width = width_for(sets.universe + 1)
    numbers = bits // width

    if is_fixed:
        left = sets.size - sets.subset_sizes[0]
        if left <= numbers:
            return (
                'With distribution = "fixed", |S∖T| is known and small, so that many power sums of S solve UR^C: '
                f"for one element, a plain sum. {set_hard}"
            )
        # A sample goes as its sum and its count. It has just one element of S∖T with chance at least 1/e.
        samples = bits // (width + width_for(left + 1))
        if (1 - 1 / math.e) ** samples <= error:
            return (
                'With distribution = "fixed", |S∖T| is known, so the sums of a few samples of S, all at the one rate '
                f"1/|S∖T|, solve UR^C. {set_hard}"
            )

    all_lie_in_t = fmean((t / sets.size) ** numbers for t in sets.subset_sizes)
    if all_lie_in_t <= error:
        remedy = set_hard if is_fixed else "Leave steps and alpha out."
        return f"T always leaves out a good share of S, so a few elements of S solve UR^C. {remedy}"
    return None


def _bits_of_syndromes(universe: int, error: float) -> int:
    """About what `syndromes` sends: each ring as a bitmap or as power sums, whichever is shorter."""
    sums_a_ring = math.ceil(math.log2(1 / error))
    return 1 + sum(min(2**m, sums_a_ring * m + 1) for m in range(width_for(universe)))


def forest_space(n: int, conduct: Conduct) -> float:
    """n·log(n/δ)·log² n, which n-fold UR^C and dynamic spanning forests share."""
    return n * math.log2(n / conduct.delta) * math.log2(n) ** 2


def certified_bits(universe: int, size: int, recovered: int, flags: int) -> float:
    """What the message must have carried, on average, for the encoding of S to be this short."""
    return log2_binomial(universe, size) - log2_binomial(universe, size - recovered) - flags


def direct_product(problem: NFoldUniversalRelation, joint: Joint) -> dict[str, Any] | None:
    """Lemma 3 of Nelson and Yu looks at each instance, given that all n were solved. None if they never were."""
    success = joint.mean("success")
    if not success:
        return None

    def sets_of_each_instance(values: Mapping[Hashable, Any]) -> dict[Hashable, bytes]:
        inputs = values["instance"].inputs
        sets = {}
        for i in range(problem.n):
            sets["x", i] = inputs["alice"][i].tobytes()
            sets["y", i] = inputs["bob"][i].tobytes()
        return sets

    joint = joint.extended(sets_of_each_instance)
    won = joint.given("success", True)
    instances = []
    for i in range(problem.n):
        x, y = ("x", i), ("y", i)
        # The paper averages over random sets g and h; we take the instances before i and those after.
        earlier_xs = [("x", before) for before in range(i)]
        later_ys = [("y", after) for after in range(i + 1, problem.n)]
        fixed = ["public", *earlier_xs, *later_ys]

        prior, posterior = joint.marginal([x, y]), won.marginal([x, y])
        divergence = sum(p * math.log2(p / prior[pair]) for pair, p in posterior.items() if p)
        instances.append(
            {
                "divergence": max(round(divergence, 12), 0),
                # Given success, the message may depend on Bob's set, as in the paper's distribution θ.
                "theta": won.information(["transcript"], [y], given=[x, *fixed]),
                "information": won.information(["transcript"], [x], given=[y, *fixed]),
            }
        )
    return {"log_inverse_success": max(-math.log2(success), 0.0), "instances": instances}
