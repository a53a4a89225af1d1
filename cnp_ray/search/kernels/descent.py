"""Local search in N1 or N2, by first or best improvement."""

from typing import NamedTuple

import numpy as np

from cnp_ray._support.jit import inline, kernel
from cnp_ray.search.kernels.base import (
    NONE,
    Adjacency,
    Array,
    Record,
    new_record,
    random_below,
)
from cnp_ray.search.kernels.components import Components, exchange, new_components, rebuild
from cnp_ray.search.kernels.neighbourhoods import (
    Deltas,
    best_in_n1,
    best_in_n2,
    new_deltas,
    prepare_n1,
    prepare_n2,
)


class Descent(NamedTuple):
    graph: Adjacency
    components: Components
    deltas: Deltas
    order: Array  # the deletable nodes in scan order: S is order[:scan.k]
    position: Array  # the inverse of `order`
    frequency: Array  # the paper's phi
    scan: Record


def new_descent(
    graph: Adjacency,
    stream: Array,
    *,
    use_n2: bool = False,
    best_improvement: bool = False,
    count_moves: bool = False,
) -> Descent:
    node_count = len(graph.deletable)
    scan = new_record(
        use_n2=use_n2,
        best_improvement=best_improvement,
        count_moves=count_moves,
        **dict.fromkeys(["k", "cursor", "since_move", "change", "ties", "u", "v"], 0),
    )
    return Descent(
        graph,
        new_components(node_count),
        new_deltas(graph, stream),
        order=np.flatnonzero(graph.deletable).astype(np.uint32),
        position=np.zeros(node_count, np.uint32),
        frequency=np.zeros(node_count, np.int64),
        scan=scan,
    )


@inline
def swap_places(d: Descent, first: int, second: int) -> None:
    d.order[first], d.order[second] = d.order[second], d.order[first]
    d.position[d.order[first]] = first
    d.position[d.order[second]] = second


@inline
def _candidates(d: Descent) -> tuple[int, int]:
    """Where the neighbourhood's candidates start in `order`, and how many there are."""
    if d.scan.use_n2:
        return d.scan.k, len(d.order) - d.scan.k
    return 0, d.scan.k


@inline
def _restart_scan(d: Descent) -> None:
    d.scan.since_move = d.scan.change = 0
    if d.scan.use_n2:
        prepare_n2(d.graph, d.components, d.deltas, d.order, d.scan.k)
    else:
        prepare_n1(d.components, d.deltas)


@kernel
def begin_descent(d: Descent) -> None:
    """Take S from `d.components.deleted` and draw a scan order."""
    d.scan.k = d.scan.cursor = 0
    for place in range(len(d.order)):
        d.position[d.order[place]] = place
        if d.components.deleted[d.order[place]]:
            swap_places(d, place, d.scan.k)
            d.scan.k += 1
    first, count = _candidates(d)
    for done in range(1, count):
        swap_places(d, first + done, first + random_below(d.deltas.stream, done + 1))
    rebuild(d.graph, d.components)
    _restart_scan(d)


@inline
def _evaluate_next_candidate(d: Descent, first: int, count: int) -> None:
    candidate = d.order[first + d.scan.cursor]
    d.scan.cursor = d.scan.cursor + 1 if d.scan.cursor + 1 < count else 0
    d.scan.since_move += 1
    if d.scan.use_n2:
        change = best_in_n2(d.graph, d.components, d.deltas, d.order, d.scan.k, candidate)
    else:
        change = best_in_n1(d.graph, d.components, d.deltas, candidate)
    if change == 0 or change > d.scan.change:
        return
    d.scan.ties = d.scan.ties + 1 if change == d.scan.change else 1
    d.scan.change = change
    if random_below(d.deltas.stream, d.scan.ties) == 0:
        d.scan.u = d.deltas.best.partner if d.scan.use_n2 else candidate
        d.scan.v = candidate if d.scan.use_n2 else d.deltas.best.partner


@kernel
def descend(d: Descent, work: int) -> bool:
    """Go on with the local search. True once S is a local optimum."""
    limit = d.components.totals.work + work
    first, count = _candidates(d)
    while d.scan.since_move < count:
        if d.components.totals.work >= limit:
            return False
        _evaluate_next_candidate(d, first, count)
        if d.scan.change < 0 and (not d.scan.best_improvement or d.scan.since_move == count):
            exchange(d.graph, d.components, d.scan.u, d.scan.v)
            swap_places(d, d.position[d.scan.u], d.position[d.scan.v])
            d.frequency[d.scan.v] += d.scan.count_moves
            _restart_scan(d)
    return True


@kernel
def delete_greedily(d: Descent, k: int, work: int) -> bool:
    """Grow S by the node that lowers f most. True once S has k nodes or nothing is to gain."""
    c = d.components
    limit = c.totals.work + work
    while d.scan.k < k and d.deltas.best.top_gain > 0:
        if c.totals.work >= limit:
            return False
        slot = 0
        while c.best_gain[c.roots[slot]] < d.deltas.best.top_gain:
            slot += 1
        v = c.roots[slot]
        while c.gain[v] < d.deltas.best.top_gain or not d.graph.deletable[v]:
            v = c.next_member[v]
        exchange(d.graph, c, np.int64(NONE), np.int64(v))
        swap_places(d, d.position[v], d.scan.k)
        d.scan.k += 1
        _restart_scan(d)
    return True
