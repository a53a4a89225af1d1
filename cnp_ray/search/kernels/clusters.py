"""Groups the cells of a level into the cells of the next."""

from typing import NamedTuple

from cnp_ray._support.jit import kernel
from cnp_ray.search.kernels.base import Adjacency, Array, Record, arcs, degree, random_below

CELLS_ASKED = 12  # of those at one gate, so that a hub takes no longer than any other gate
WEIGHT_POWER = 0.7  # how strongly light clusters are preferred


class Clusters(NamedTuple):
    """The state of one pass of clustering over a level's cells."""

    order: Array
    side: Array  # by cell: only cells with the same value may be grouped
    leader: Array  # by cell: the cell that names its cluster
    weight: Array  # by leader
    is_grouped: Array
    bond: Array  # by leader: the cost of the gates that it shares with the current cell
    met: Array
    totals: Record


@kernel
def group_cells(graph: Adjacency, cost: Array, c: Clusters, stream: Array, work: int) -> bool:
    """Let each ungrouped cell join the cluster with which it shares most gates, for its weight.

    Returns False if `work` ran out first.
    """
    while c.totals.done < len(c.order):
        if work <= 0:
            return False
        cell = c.order[c.totals.done]
        c.totals.done += 1
        if c.is_grouped[cell]:
            continue
        met = 0
        for arc in arcs(graph, cell):
            gate = graph.neighbour[arc]
            count = degree(graph, gate)
            asked = min(count, CELLS_ASKED)
            first = graph.start[gate] + random_below(stream, count - asked + 1)
            work -= 8 + 4 * asked
            for onward in range(first, first + asked):
                other = c.leader[graph.neighbour[onward]]
                if other != cell and c.side[other] == c.side[cell]:
                    if c.bond[other] == 0:
                        c.met[met] = other
                        met += 1
                    c.bond[other] += (cost[gate] + 1e-9) / (count - 1)
        chosen = cell
        best = 0.0
        for place in range(met):
            other = c.met[place]
            score = c.bond[other] / (c.weight[other] + 1.0) ** WEIGHT_POWER
            c.bond[other] = 0
            if score > best and c.weight[other] + c.weight[cell] <= c.totals.heaviest:
                chosen = other
                best = score
        if chosen != cell:
            c.leader[cell] = chosen
            c.weight[chosen] += c.weight[cell]
            c.is_grouped[chosen] = True
    return True
