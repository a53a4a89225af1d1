"""Path inequalities, which bound how many nodes one node stays connected to.

Let x say which nodes are deleted. The ends of a path are connected to at least the degree 1 - (the
sum of x along the path). Summing this over one path from a source to each later node bounds the
weight that stays connected to the source. The strongest such inequality at a given x takes the
paths that are shortest in x.
"""

from typing import NamedTuple

import numpy as np

from cnp_ray._support.jit import kernel
from cnp_ray.proofs.reduction import Reduced
from cnp_ray.search.kernels.base import Adjacency, Array, arcs
from cnp_ray.search.steps import as_adjacency

_STEP = np.dtype([("node", "i8"), ("before", "i8"), ("length", "f8"), ("load", "f8")])
_STEPS_PER_NODE = 20
_CUT_OFF = 1 - 1e-6


class Cut(NamedTuple):
    """The weight of the later nodes joined to `source` is at least `total - loads @ x[nodes]`."""

    source: int
    total: float
    nodes: Array
    loads: Array


class _Search(NamedTuple):
    graph: Adjacency
    weight: Array
    steps: Array  # a tree of paths. A node may recur, when more hops reach it by a shorter path
    best: Array  # by node: its step, or -1
    load: Array  # by node
    nodes: Array
    loads: Array


@kernel
def _grow(s: _Search, length: Array, source: int, hops: int, most: int) -> int:
    """Grow the tree of shortest paths hop by hop, while they are shorter than 1.

    Returns the number of its steps.
    """
    first = s.steps[0]
    first.node = source
    first.before = 0
    first.length = length[source]
    first.load = 0.0
    s.best[source] = 0
    begin = 0
    count = 1
    while begin < count <= min(most, len(s.steps) - len(length)) and hops > 0:
        end = count
        hops -= 1
        for place in range(begin, end):
            for arc in arcs(s.graph, s.steps[place].node):
                w = s.graph.neighbour[arc]
                reach = s.steps[place].length + length[w]
                known = s.best[w]
                if reach < _CUT_OFF and (known < 0 or reach < s.steps[known].length - 1e-9):
                    if known < end:
                        known = count
                        count += 1
                    s.best[w] = known
                    step = s.steps[known]
                    step.node = w
                    step.before = place
                    step.length = reach
                    step.load = 0.0
        begin = end
    return count


@kernel
def _cut(
    s: _Search, length: Array, x: Array, source: int, hops: int, most: int
) -> tuple[int, float, float]:
    """Build a source's inequality in `s.nodes` and `s.loads`.

    Returns the number of its nodes, its constant term, and its value at x.
    """
    count = 0
    total = 0.0
    for place in range(_grow(s, length, source, hops, most) - 1, -1, -1):
        step = s.steps[place]
        v = step.node
        if s.best[v] == place:
            s.best[v] = -1
            step.load += s.weight[v] * (v > source)
            total += s.weight[v] * (v > source)
        if step.load > 0 and s.graph.deletable[v]:
            if s.load[v] == 0:
                s.nodes[count] = v
                count += 1
            s.load[v] += step.load
        s.steps[step.before].load += step.load
    value = total
    for place in range(count):
        v = s.nodes[place]
        s.loads[place] = s.load[v]
        s.load[v] = 0
        value -= s.loads[place] * x[v]
    return count, total, value


class Paths:
    """The separation of path inequalities for one problem."""

    def __init__(self, problem: Reduced) -> None:
        count = len(problem.weight)
        self._hops = min(count, problem.hops or count)
        self._search = _Search(
            as_adjacency(problem.graph, problem.deletable),
            problem.weight.astype(float),
            np.zeros(_STEPS_PER_NODE * count, _STEP),
            np.full(count, -1),
            np.zeros(count),
            np.zeros(count, np.int64),
            np.zeros(count),
        )

    def cuts(
        self, length: Array, x: Array, least: Array, most: int = 2**62
    ) -> tuple[list[Cut], Array]:
        """The inequalities whose value at x exceeds `least`, and the values for all sources.

        Paths are shortest in `length`. Where x is whole and `length` is x, the values are exact. A
        source's paths grow no further once they have `most` steps.
        """
        s = self._search
        cuts = []
        values = np.zeros(len(x))
        for source in range(len(x)):
            count, total, values[source] = _cut(s, length, x, source, self._hops, most)
            if values[source] > least[source]:
                cuts.append(Cut(source, total, s.nodes[:count].copy(), s.loads[:count].copy()))
        return cuts, values
