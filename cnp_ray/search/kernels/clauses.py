"""The two-sided state: which nodes are cut off from the giant component, and what a flip changes.

Each *variable* is a node, or a connected set of protected nodes, and is either cut off or not.
S is the border between the two sides. Its cost, and the weight that the giant loses, are sums over
*clauses*: a clause counts if any of its literals is true. `annealing/sides.py` builds them.

As in WalkSAT, each clause counts its true literals and adds up their variables' numbers, which
names the variable when there is only one. From these, the change that each flip would make is kept
up to date, so a proposal is one lookup.
"""

from typing import Any, NamedTuple

import numpy as np

from cnp_ray._support.jit import inline, kernel
from cnp_ray.search.kernels.base import Array, Record

# A cost and a weight share one integer, as cost + (weight << 32), so that one addition serves both.
LARGEST_TOTAL = 2**30


class Clauses(NamedTuple):
    """The clauses of two or more literals. Literal 2i + 1 says that variable i is cut off."""

    literal_start: Array  # literal j is in clause[literal_start[j]:literal_start[j + 1]]
    clause: Array
    clause_start: Array  # likewise, a clause's variables
    variable: Array
    value: Array  # by clause: its cost and weight


class Assignment(NamedTuple):
    """The side of each variable, with the counts that follow from it."""

    is_cut_off: Array
    change: Array  # by variable: the cost and weight that flipping it would add
    tally: Array  # by clause: its true literals' number, plus (their variables' sum << 32)
    totals: Record  # the cost of S, and the weight outside the giant


@inline
def cost_and_weight(value: int) -> tuple[Any, Any]:
    cost = np.int64(np.int32(value))
    return cost, (value - cost) >> 32


@inline
def _count(clauses: Clauses, a: Assignment, literal: int, sign: int) -> int:
    """Count a literal as true (sign 1) or no longer (sign -1). Returns the entries read."""
    i = np.uint32(literal >> 1)
    work = 0
    share = 1 + (np.int64(i) << 32)
    for place in range(clauses.literal_start[literal], clauses.literal_start[literal + 1]):
        c = clauses.clause[place]
        others = a.tally[c] - (share if sign < 0 else 0)
        a.tally[c] += sign * share
        value = sign * clauses.value[c]
        if others == 0:
            first = clauses.clause_start[c]
            last = clauses.clause_start[np.uint32(c + 1)]
            for member in range(first, last):
                a.change[clauses.variable[member]] -= value
            work += np.int64(last) - np.int64(first)
        else:
            # The caller overwrites i's own change, so writing there spares a branch.
            a.change[np.uint32(others >> 32) if np.uint32(others) == 1 else i] += value
        work += 1
    return work


@inline
def flip(clauses: Clauses, a: Assignment, i: int) -> int:
    """Move variable i to the other side. Returns the entries read."""
    change = a.change[i]
    literal = np.uint32(2 * i + a.is_cut_off[i])
    work = _count(clauses, a, np.uint32(literal ^ 1), 1) + _count(clauses, a, literal, -1)
    a.is_cut_off[i] ^= 1
    a.change[i] = -change
    cost, weight = cost_and_weight(change)
    a.totals.cost += cost
    a.totals.weight += weight
    return work


@kernel
def flip_all(clauses: Clauses, a: Assignment, variables: Array) -> None:
    for i in variables:
        flip(clauses, a, i)
