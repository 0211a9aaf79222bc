"""The least total length that the direct-sum theorem for AHM allows. `docs/proofs/ahm.md` names every symbol.

To search over the lengths would find some total that is allowed, which may be above the least. So we search the other
way: each *price* ν and *weight* μ give a total that is surely needed, and a search that misses the best pair reads low.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from .common.bound import information_to_guess

_GOLDEN_SHARE = (math.sqrt(5) - 1) / 2
_SEARCH_STEPS = 44  # these leave under 10⁻⁹ of the interval
_ROUNDING_ERROR = 1e-8


def windows(b: int, k: int) -> int:
    """The places where a k×k window fits in a b×b matrix: w²."""
    return (b - k + 1) ** 2


class _Game(NamedTuple):
    """All that the theorem needs of the sizes. The drift is δ = α₁√s₁ + α₂√s₂ + α₃√(γs₁ + s₃)."""

    alpha_1: float
    alpha_2: float
    alpha_3: float
    gamma: float
    last_dilution: int
    alice_is_last: bool


@lru_cache(maxsize=4096)
def least_total(b: tuple[int, ...], k: tuple[int, ...], success: float) -> float:
    """T(p), from below: a lower bound on the sum of the rounds' longest messages."""
    if success <= 0.5:
        return 0.0
    if len(b) == 1:
        return information_to_guess(success) * windows(b[0], k[0])
    game = _game(b, k)

    def at_price(price: float) -> float:
        gain = _most_gain(game, price)

        def at_weight(weight: float) -> float:
            return price * _demand(weight, success) - (price * weight) ** 2 * gain

        return _maximum(at_weight, 1)

    return max(_maximum(at_price, game.last_dilution) * (1 - _ROUNDING_ERROR) - _ROUNDING_ERROR, 0.0)


def _game(b: tuple[int, ...], k: tuple[int, ...]) -> _Game:
    # Dₜ: message t is shared among the special entries above its level, and the candidates of that level.
    *dilutions, last_dilution = [math.prod(k[:above]) * windows(b[above], k[above]) for above in range(len(b))]
    alphas = [math.sqrt(math.log(2) / (2 * dilution)) for dilution in dilutions]
    return _Game(
        alpha_1=alphas[0],
        alpha_2=sum(alphas[1::2]),
        alpha_3=sum(alphas[2::2]),
        gamma=min(1, k[0] / windows(b[0], k[0])),
        last_dilution=last_dilution,
        alice_is_last=len(b) % 2 == 1,
    )


def _demand(weight: float, success: float) -> float:
    """ρ: the least that ε_r + weight·δ can be, at this success."""
    slope = -math.log2(2 ** (1 - weight) - 1)
    return weight - slope * (1 - success)


def _most_gain(game: _Game, price: float) -> float:
    """V: the most that δ can exceed the cost of the bits by. Each term is the top of a parabola, α√x − cost·x."""
    # A bit of the last speaker also adds to ε_r, which pays back part of its cost.
    discounted = 1 - price / game.last_dilution
    alice_cost, bob_cost = (discounted, 1) if game.alice_is_last else (1, discounted)
    bob_gain = game.alpha_2**2 / (4 * bob_cost)

    root_gamma = math.sqrt(game.gamma)
    third_message_is_used = game.alpha_3 * (1 - game.gamma) > root_gamma * game.alpha_1 * alice_cost
    if third_message_is_used:
        return bob_gain + game.alpha_1**2 / (4 * (1 - game.gamma)) + game.alpha_3**2 / (4 * alice_cost)
    first_message_cost = 1 - game.gamma + game.gamma * alice_cost
    return bob_gain + (game.alpha_1 + root_gamma * game.alpha_3) ** 2 / (4 * first_message_cost)


def _maximum(function: Callable[[float], float], high: float) -> float:
    """Golden-section search of a concave function, strictly between 0 and `high`. It returns a value that it met."""
    low = 0.0
    left, right = high * (1 - _GOLDEN_SHARE), high * _GOLDEN_SHARE
    at_left, at_right = function(left), function(right)
    for _ in range(_SEARCH_STEPS):
        if at_left < at_right:
            low, left, at_left = left, right, at_right
            right = low + _GOLDEN_SHARE * (high - low)
            at_right = function(right)
        else:
            high, right, at_right = right, left, at_left
            left = high - _GOLDEN_SHARE * (high - low)
            at_left = function(left)
    return max(at_left, at_right)
