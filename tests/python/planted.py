"""Random problems whose data and optimum are known exactly, with any constant, sense and scales."""
from fractions import Fraction
from typing import NamedTuple

import numpy as np


class Planted(NamedTuple):
    """sign * (<cost, X> + constant) is maximised, subject to <rows[i], X> = rhs[i]."""

    cost: np.ndarray
    constant: float
    rows: list
    rhs: list
    sign: int
    optimum: Fraction


def planted(seed):
    """X and Z are complementary, the trace is fixed, and all numbers are small integers times powers of two."""
    rng = np.random.default_rng(seed)
    order = int(rng.choice([3, 6, 12]))
    rank = int(rng.integers(1, 3))
    tail = rng.integers(-2, 3, (order - rank, rank))
    inside, outside = np.r_[np.eye(rank), tail], np.r_[-tail.T, np.eye(order - rank)]
    rows = [np.eye(order)] + [half + half.T for half in rng.integers(-3, 4, (order, order, order)).astype(float)]
    dual = rng.integers(-5, 6, len(rows))
    cost = sum(y * row for y, row in zip(dual, rows)) - outside @ outside.T
    value_scale, size, sign = 2.0**rng.integers(-20, 21), 2.0**rng.integers(-20, 21), int(rng.choice([-1, 1]))
    rows = [2.0**rng.integers(-8, 9) * row for row in rows]
    solution = size * inside @ inside.T
    cost = sign * value_scale * cost
    value = np.sum(cost * solution)
    constant = float(rng.choice([0, -value, 1 - value, 0.1 - value * (1 + 1e-4), 1e15, -3e9]))
    return Planted(cost, constant, rows, [np.sum(row * solution) for row in rows], sign,
                   Fraction(value) + Fraction(constant))


def check(problem, status, value, bound):
    """Returns whether the status is "optimal"."""
    assert not np.isfinite(bound) or problem.sign * (Fraction(bound) - problem.optimum) >= 0
    assert status != "optimal" or abs(Fraction(value) - problem.optimum) <= 1e-6 * (1 + 2 * abs(problem.optimum))
    return status == "optimal"
