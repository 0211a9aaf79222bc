"""The factor-revealing linear programs of Goel, Kapralov and Khanna, on the expansions 1/α for α = 1, 1 − Δ, …, Δ."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from ...coding.arrays import Array


def _alphas(steps: int) -> Array:
    return np.arange(steps, 0, -1) / steps


def one_way_two_sided(steps: int) -> float:
    """Figure 1(a), from which 1(b) is made: one minus its optimum.

    Each side has the variables z, w, s, r and e for each α below 1. Here e ≥ 0 is the excess of a tail of z over that
    of w, so the first e is that side's w₀. The last variable of all is z* = w*.
    """
    count = steps - 1
    ones, zeros = np.ones(count), np.zeros(count)
    first = np.eye(1, count)[0]
    zero, identity = sparse.csr_array((count, count)), sparse.eye_array(count)
    over_alpha = sparse.diags_array(1 / _alphas(steps)[1:])
    minus_next = identity - sparse.eye_array(count, k=1)

    at_most_zero = sparse.block_array(
        [
            [zero, identity, -over_alpha, zero, zero],  # w ≤ s/α
            [over_alpha, zero, zero, -identity, zero],  # z/α ≤ r
        ]
    )
    excess = sparse.block_array([[identity, -identity, zero, zero, -minus_next]])
    total = np.append(np.tile(np.concatenate([ones, zeros, ones, ones, first]), 2), 3)
    missed = np.append(np.tile(np.concatenate([ones, zeros, zeros, zeros, zeros]), 2), 1)

    def for_both_sides(rows: Any) -> Any:
        without_z_star = sparse.csr_array((2 * rows.shape[0], 1))
        return sparse.hstack([sparse.block_diag([rows, rows]), without_z_star])

    at_most = sparse.vstack([for_both_sides(at_most_zero), sparse.csr_array(total[np.newaxis])])
    limits = np.append(np.zeros(4 * count), 1)
    solution = linprog(-missed, A_ub=at_most, b_ub=limits, A_eq=for_both_sides(excess), b_eq=np.zeros(2 * count))
    return 1 + float(solution.fun)


def one_way_relaxed(steps: int) -> float:
    """Figure 1(c): one minus its optimum. It has one constraint, so all the weight goes to the cheapest α."""
    alphas = _alphas(steps)
    return 1 - 1 / float((alphas + 1 + 1 / alphas).min())


def one_way(steps: int) -> float:
    """Figure 1(b): one minus the most that the skeleton can miss, with the variables z, w, s and r for each α."""
    ones, zeros = np.ones(steps), np.zeros(steps)
    zero, identity = np.zeros((steps, steps)), np.eye(steps)
    over_alpha = np.diag(1 / _alphas(steps))
    tails = np.tri(steps).T  # row i sums the variables from i on

    # The four columns of blocks are z, w, s and r.
    at_most_zero = np.block(
        [
            [-tails, tails, zero, zero],  # no tail of w is above that of z
            [zero, identity, -over_alpha, zero],  # w ≤ s/α
            [over_alpha, zero, zero, -identity],  # z/α ≤ r
        ]
    )
    equalities = np.block(
        [
            [ones, zeros, ones, ones],  # Σ (z + s + r) = 1
            [ones, -ones, zeros, zeros],  # Σ z = Σ w
        ]
    )
    minus_missed = np.concatenate([-ones, zeros, zeros, zeros])
    solution = linprog(minus_missed, A_ub=at_most_zero, b_ub=np.zeros(3 * steps), A_eq=equalities, b_eq=[1, 0])
    return 1 + float(solution.fun)


def shared_side(steps: int) -> float:
    """Equation 29, with the variables x and z for each α."""
    ones, zeros = np.ones(steps), np.zeros(steps)
    over_alpha = 1 / _alphas(steps)
    heads = np.tri(steps)  # row i sums the variables up to i

    # Over each head, Σ z/α ≤ Σ (1/α − 1)·x. In all, Σ (x + z/α) = 1.
    at_most_zero = np.hstack([-heads * (over_alpha - 1), heads * over_alpha])
    total = np.append(ones, over_alpha)
    minus_missed = np.append(zeros, -ones)
    solution = linprog(minus_missed, A_ub=at_most_zero, b_ub=zeros, A_eq=total[np.newaxis], b_eq=[1])
    return 1 + float(solution.fun)


def vertex_arrivals(steps: int) -> float:
    """Equation 42. As printed t₁ is free and costs nothing, so we fix it at its least value, as Equation 45 does."""
    alphas, delta = _alphas(steps), 1 / steps
    coefficients = np.tri(steps) * (1 - alphas[None, :] + alphas[:, None] - delta)
    least_t1 = 1 / (1 - delta)
    limits = [(least_t1, least_t1)] + [(0, None)] * (steps - 1)
    costs = alphas < 1  # 1 for every variable but t₁

    # linprog takes upper limits, so both sides of "coefficients·t ≥ 1" are negated.
    solution = linprog(costs, A_ub=-coefficients, b_ub=-np.ones(steps), bounds=limits)
    matched = float(solution.fun)
    return matched / (matched + 1)
