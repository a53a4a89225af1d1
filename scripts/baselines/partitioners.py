"""METIS and KaHIP as variants: `pip install ".[peers]"`, then in the clone

    cnp-ray launch --instances spatial --variants VNS-A,scripts.baselines.partitioners:Metis

Each cuts the graph into parts, and deletes a vertex cover of the cut edges. The number of parts is
doubled and then bisected, to find the finest partition whose cover has at most k nodes. A call of a
partitioner cannot be interrupted, so a run may end after t_max: `report --cutoff` leaves that out.
"""

import heapq
from collections import defaultdict
from collections.abc import Callable, Sequence

import kahip
import numpy as np
import pymetis

from cnp_ray import Graph, Problem, Run

IMBALANCE = 0.2


def metis(graph: Graph, parts: int, seed: int, imbalance: float = IMBALANCE) -> Sequence[int]:
    options = pymetis.Options(ufactor=round(1000 * imbalance), seed=seed)
    adjacency = pymetis.CSRAdjacency(graph.indptr.astype(int), graph.indices.astype(int))
    return pymetis.part_graph(parts, adjacency, recursive=False, options=options)[1]


def kaffpa(graph: Graph, parts: int, seed: int, imbalance: float = IMBALANCE) -> Sequence[int]:
    start = graph.indptr.tolist()
    ends = graph.indices.tolist()
    strong = 2
    quiet = True
    weighted = [1] * graph.node_count, start, [1] * len(ends), ends
    return kahip.kaffpa(*weighted, parts, imbalance, quiet, seed, strong)[1]


def cover(edges: list[list[int]]) -> list[int]:
    """A greedy vertex cover. It takes a leaf's neighbour if it can, else a node of top degree."""
    beside = defaultdict(set)
    for u, v in edges:
        beside[u].add(v)
        beside[v].add(u)

    def entry(v: int) -> tuple[bool, int, int]:
        return len(beside[v]) != 1, -len(beside[v]), v

    heap = sorted(map(entry, beside))
    chosen = []
    while heap:
        top = heapq.heappop(heap)
        if top == entry(v := top[2]) and beside[v]:
            chosen.append(min(beside[v]) if len(beside[v]) == 1 else v)
            for w in beside.pop(chosen[-1]):
                beside[w].remove(chosen[-1])
                heapq.heappush(heap, entry(w))
    return chosen


class _Partitioning:
    partition: Callable[[Graph, int, int], Sequence[int]]

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    def solve(self, run: Run) -> None:
        graph = self.problem.graph
        k = self.problem.k
        edges = graph.edges()
        fits = 1
        too_many = 0
        run.report([])
        while too_many != fits + 1 and run.next_iteration():
            parts = (fits + too_many) // 2 if too_many else 2 * fits
            side = np.asarray(self.partition(graph, parts, self.problem.seed))[edges]
            if len(nodes := cover(edges[side[:, 0] != side[:, 1]].tolist())) <= k and parts <= k:
                fits = parts
                run.report(nodes, h=parts)
            else:
                too_many = parts


class Metis(_Partitioning):
    partition = staticmethod(metis)


class Kahip(_Partitioning):
    partition = staticmethod(kaffpa)
