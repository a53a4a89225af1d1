"""Writes a graph as the variables and clauses of the two-sided state (`kernels/clauses.py`).

Each deletable node has two clauses. It *touches the cut-off side* if it or a neighbour is cut off,
and it *touches the giant's side* unless it and all its protected neighbours are. It is deleted if
it touches both. A node whose neighbours are all protected needs no variable, as they decide.
"""

import numpy as np

from cnp_ray.graph.model import sorted_distinct
from cnp_ray.search.annealing.levels import Level
from cnp_ray.search.kernels.base import Adjacency, Array, new_record
from cnp_ray.search.kernels.clauses import Assignment, Clauses, flip_all

_NO_VARIABLE = -1


class Sides:
    """The variables and clauses of a level whose costs sum to about LARGEST_TOTAL at most.

    `graph` joins the variables that lie in one component if both are cut off, and `weight` has
    their weights.
    """

    def __init__(self, level: Level) -> None:
        self._level = level
        deletable = level.graph.deletable
        nodes = np.arange(len(deletable), dtype=np.int32)
        tails = np.repeat(nodes, np.diff(level.graph.start))
        heads = level.graph.neighbour
        self._variable = variable = _variables(level, tails, heads)
        self._count = count = int(variable.max(initial=_NO_VARIABLE)) + 1
        # A node without a variable goes with one of its neighbours, which all lie on its side.
        holder = variable.copy()
        is_held = variable[tails] == _NO_VARIABLE
        holder[tails[is_held]] = variable[heads[is_held]]
        self.weight = _sums(holder[holder >= 0], level.weight[holder >= 0], count)
        differ = holder[tails] != holder[heads]
        links = _lists(holder[tails[differ]], holder[heads[differ]], count)
        self.graph = Adjacency(*links, np.ones(count, bool))

        tails = np.append(tails, nodes)
        heads = np.append(heads.astype(np.int32), nodes)
        counts = deletable[tails] & (variable[heads] >= 0)
        tails = tails[counts]
        heads = heads[counts]
        holds_back = (tails == heads) | ~deletable[heads]
        # Clause v is that v touches the cut-off side, and clause n + v that it touches the other.
        self._start, self._literal = _lists(
            np.append(tails, len(nodes) + tails[holds_back]),
            np.append(2 * variable[heads] + 1, 2 * variable[heads[holds_back]]),
            2 * len(nodes),
        )
        del tails, heads, counts, holds_back, differ
        self._build_clauses()

    def _build_clauses(self) -> None:
        """Set up `clauses`, and the counts of the state in which nothing is cut off."""
        level = self._level
        size = np.diff(self._start)
        value = np.append(level.cost + (level.weight << 32), level.cost)
        is_long = size > 1  # the others never change what a flip is worth
        literals = self._literal[np.repeat(is_long, size)]
        clause = np.repeat(np.arange(is_long.sum(), dtype=np.int32), size[is_long])
        start = np.append(0, np.cumsum(size[is_long])).astype(np.uint32)
        by_literal = _lists(literals, clause, 2 * self._count)
        self.clauses = Clauses(*by_literal, start, literals >> 1, value[is_long])

        is_true = literals % 2 == 0
        shares = 1 + (literals[is_true].astype(np.int64) >> 1 << 32)
        self._first_tally = _sums(clause[is_true], shares, len(start) - 1)
        # Cutting off a variable adds all its clauses of the first kind and, if it is protected, its
        # weight. It ends those of the second kind that it holds alone.
        value[len(level.cost) :] *= -1 * (size[len(level.cost) :] == 1)
        self._first_change = _sums(self._literal >> 1, np.repeat(value, size), self._count)
        protected = ~level.graph.deletable
        np.add.at(self._first_change, self._variable[protected], level.weight[protected] << 32)

    def variables_of(self, flagged: Array) -> Array:
        """Flag the variables of the flagged nodes."""
        variables = np.zeros(self._count, bool)
        variables[self._variable[flagged & (self._variable >= 0)]] = True
        return variables

    def assignment(self, is_cut_off: Array) -> Assignment:
        """The state in which the flagged variables are cut off."""
        change = self._first_change.copy()
        tally = self._first_tally.copy()
        assignment = Assignment(
            np.zeros(self._count, np.uint8), change, tally, new_record(cost=0, weight=0)
        )
        flip_all(self.clauses, assignment, np.flatnonzero(is_cut_off).astype(np.uint32))
        return assignment

    def deleted(self, is_cut_off: Array) -> Array:
        """Flag the nodes that touch both sides, if the flagged variables are cut off."""
        is_true = np.column_stack([is_cut_off == 0, is_cut_off != 0]).ravel()
        so_far = np.append(np.int32(0), np.cumsum(is_true[self._literal], dtype=np.int32))
        touches_one, touches_other = (np.diff(so_far[self._start]) > 0).reshape(2, -1)
        return touches_one & touches_other


def _variables(level: Level, tails: Array, heads: Array) -> Array:
    """Each node's variable. They are numbered in the order of their first nodes."""
    deletable = level.graph.deletable
    leader = np.arange(len(deletable))
    if not deletable.all():
        _, first, group = np.unique(level.components(deletable).label, True, True)
        leader = np.where(deletable, leader, first[group])
    has_variable = ~deletable
    has_variable[tails[deletable[heads]]] = True
    number = np.cumsum(has_variable & (leader == np.arange(len(leader))), dtype=np.int32) - 1
    return np.where(has_variable, number[leader], np.int32(_NO_VARIABLE))


def _lists(owners: Array, items: Array, count: int) -> tuple[Array, Array]:
    """Each owner's distinct items, in compressed sparse row form."""
    keys = owners.astype(np.int64)
    keys <<= 32
    keys |= items
    keys = sorted_distinct(keys)
    start = np.searchsorted(keys, np.arange(count + 1, dtype=np.int64) << 32)
    return start.astype(np.uint32), keys.astype(np.uint32)


def _sums(places: Array, values: Array, count: int) -> Array:
    sums = np.zeros(count, np.int64)
    np.add.at(sums, places, values)
    return sums
