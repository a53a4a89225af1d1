"""Simulated annealing on the pairs within D hops. A move reinserts some nodes and deletes others.

An exact delta is expensive. So each node's last exact delta serves as its estimate, and a move is
dropped as soon as even an optimistic estimate of its delta would be rejected. The value of every
state that was evaluated is kept in a hash table.
"""

from typing import Any, NamedTuple

import numpy as np

from cnp_ray._support.jit import inline, kernel
from cnp_ray.search.kernels.balls import BLOCKED, Ball, count_through
from cnp_ray.search.kernels.base import (
    NONE,
    Adjacency,
    Array,
    Record,
    degree,
    new_record,
    new_stream,
    random_below,
    random_bits,
)

MOST_FLIPS = 12
MEMO_BITS = 16
_MEMO = np.dtype([("key", "u8"), ("f", "i8")])


class SwapState(NamedTuple):
    """Everything that one anneal reads and writes."""

    graph: Adjacency
    ball: Ball  # its `entered` tells which nodes are deleted
    cost: Array
    # By node: the near pairs that depended on it when it was last evaluated, or a guess.
    worth: Array
    is_evaluated: Array  # by node: whether its worth was counted since the estimates were renewed
    ranked: Array  # the deletable nodes, the most promising first
    solution: Array  # solution[:now.count]
    best_solution: Array
    flips: Array  # the current move's nodes: those that it reinserts, then those that it deletes
    key: Array  # random, by node. A state's key is the XOR of its deleted nodes' (Zobrist hashing)
    state_key: Array
    memo: Array
    stream: Array
    now: Record


def new_swap_state(
    graph: Adjacency, ball: Ball, cost: Array, budget: int, random: np.random.Generator
) -> SwapState:
    node_count = len(cost)
    ranked = np.flatnonzero(graph.deletable).astype(np.uint32)
    now = new_record(
        budget=budget,
        heat=0.0,
        optimism=0.0,  # how far, on average, a move's estimates are shifted in its favour
        near=0.0,  # the share of moves that delete a node near the reinserted one
        f=0,
        count=0,
        spent=0,
        best_f=0,
        best_count=0,
        # The current move.
        reinsertions=0,
        length=0,
        done=0,
        reached=0,  # f after the flips that are done
        ceiling=0.0,  # the highest f that it may end at
        optimism_factor=0.0,  # that shift, drawn for this move
    )
    return SwapState(
        graph,
        ball,
        cost,
        np.zeros(node_count),
        np.zeros(node_count, bool),
        ranked,
        np.zeros_like(ranked),
        np.zeros_like(ranked),
        np.zeros(MOST_FLIPS, np.uint32),
        random.integers(0, 2**64, node_count, np.uint64),
        np.zeros(1, np.uint64),
        np.zeros(1 << MEMO_BITS, _MEMO),
        new_stream(random),
        now,
    )


@inline
def _uniform(s: SwapState) -> float:
    return (np.float64(random_bits(s.stream) >> np.uint64(11)) + 0.5) / 2.0**53


@inline
def _is_planned(s: SwapState, v: int) -> bool:
    is_planned = False
    for place in range(s.now.length):
        is_planned |= s.flips[place] == v
    return is_planned


@inline
def _near(s: SwapState, v: int) -> Any:
    """A random node one or two steps from v."""
    for _ in range(1 + random_below(s.stream, 2)):
        if degree(s.graph, v):
            v = s.graph.neighbour[s.graph.start[v] + random_below(s.stream, degree(s.graph, v))]
    return np.uint32(v)


@inline
def _promising(s: SwapState) -> Any:
    """A random node of `ranked`, whose place there is drawn evenly on a logarithmic scale."""
    return s.ranked[np.uint32(4 * (1 + len(s.ranked) / 4) ** _uniform(s) - 4) % len(s.ranked)]


@inline
def _may_delete(s: SwapState, v: int) -> bool:
    return s.graph.deletable[v] and s.ball.entered[v] != BLOCKED and not _is_planned(s, v)


@inline
def _plan(s: SwapState, v: int) -> Any:
    """Add v to the current move, and return its cost."""
    s.flips[s.now.length] = v
    s.now.length += 1
    return s.cost[v]


@inline
def _draw_move(s: SwapState) -> bool:
    """Draw a deletion and the reinsertions that pay for it. Returns False if there is no such move.

    Any budget that is then left over goes to further deletions.
    """
    now = s.now
    now.length = 0
    u = s.solution[random_below(s.stream, now.count)] if now.count else np.uint32(NONE)
    v = _near(s, u) if now.count and _uniform(s) < now.near else _promising(s)
    if not _may_delete(s, v):
        return False
    spare = now.budget - now.spent - s.cost[v]
    while spare < 0:
        if not now.count or _is_planned(s, u) or now.length == MOST_FLIPS - 1:
            return False
        spare += _plan(s, u)
        u = s.solution[random_below(s.stream, now.count)]
    now.reinsertions = now.length
    _plan(s, v)
    for _ in range(2 * MOST_FLIPS if spare else 0):
        v = _promising(s)
        if now.length < MOST_FLIPS and s.cost[v] <= spare and _may_delete(s, v):
            spare -= _plan(s, v)
    return True


@inline
def _has_a_chance(s: SwapState) -> bool:
    """Whether the move would be accepted if its remaining flips met their optimistic estimates."""
    now = s.now
    expected = np.float64(now.reached)
    for place in range(now.done, now.length):
        expected += s.worth[s.flips[place]] * (
            1 / now.optimism_factor if place < now.reinsertions else -now.optimism_factor
        )
    return expected <= now.ceiling


@inline
def _flip(s: SwapState, v: int) -> None:
    s.ball.entered[v] = 0 if s.ball.entered[v] == BLOCKED else BLOCKED
    s.state_key[0] ^= s.key[v]


@inline
def _accept(s: SwapState) -> None:
    now = s.now
    for place in range(now.length):
        v = s.flips[place]
        if place < now.reinsertions:
            slot = 0
            while s.solution[slot] != v:
                slot += 1
            now.count -= 1
            s.solution[slot] = s.solution[now.count]
            now.spent -= s.cost[v]
            s.ball.totals.work += slot >> 2
        else:
            s.solution[now.count] = v
            now.count += 1
            now.spent += s.cost[v]
    now.f = now.reached
    if now.f < now.best_f:
        now.best_f = now.f
        now.best_count = now.count
        for slot in range(now.count):
            s.best_solution[slot] = s.solution[slot]
        s.ball.totals.work += now.count >> 2


@kernel
def anneal_swaps(s: SwapState, until: int) -> None:
    """Anneal until the total work reaches `until`. A move may be left half evaluated."""
    now = s.now
    totals = s.ball.totals
    while totals.work < until and now.best_f:
        if not now.done and not totals.source:
            totals.work += 60
            if not _draw_move(s):
                continue
            now.reached = now.f
            now.ceiling = now.f - now.heat * np.log(_uniform(s))
            now.optimism_factor = _uniform(s) ** (-now.optimism / 2)
        while now.done < now.length and (totals.source or _has_a_chance(s)):
            v = s.flips[now.done]
            sign = 1 if now.done < now.reinsertions else -1
            key = s.state_key[0] ^ s.key[v]
            memo = s.memo[key >> np.uint64(64 - MEMO_BITS)]
            if memo.key != key:
                if not count_through(s.graph, s.ball, np.int64(v), until):
                    return
                memo.key = key
                memo.f = now.reached + sign * totals.pairs
            s.worth[v] = abs(memo.f - now.reached)
            s.is_evaluated[v] = True
            now.reached = memo.f
            now.done += 1
            _flip(s, v)
        if now.done == now.length and now.reached <= now.ceiling:
            _accept(s)
        else:
            for place in range(now.done):
                _flip(s, s.flips[place])
        now.done = 0
