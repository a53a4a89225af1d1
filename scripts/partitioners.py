"""METIS and KaHIP as solvers: the finest partition whose cut edges k nodes can cover."""

import heapq
import multiprocessing
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from multiprocessing.connection import Connection
from typing import NamedTuple

import kahip
import numpy as np
import pymetis

from cnp_ray import Graph
from cnp_ray.graph.residual import connected_pairs

IMBALANCE = 0.2

Partitioner = Callable[[Graph, int, int], Sequence[int]]


class Baseline(NamedTuple):
    objective: int
    is_finished: bool
    seconds: float


def metis(graph: Graph, parts: int, seed: int) -> Sequence[int]:
    options = pymetis.Options(ufactor=round(1000 * IMBALANCE), seed=seed)
    adjacency = pymetis.CSRAdjacency(graph.indptr.astype(int), graph.indices.astype(int))
    return pymetis.part_graph(parts, adjacency, recursive=False, options=options)[1]


def kaffpa(graph: Graph, parts: int, seed: int) -> Sequence[int]:
    start, ends = graph.indptr.tolist(), graph.indices.tolist()
    strong, quiet = 2, True
    weighted = [1] * graph.node_count, start, [1] * len(ends), ends
    return kahip.kaffpa(*weighted, parts, IMBALANCE, quiet, seed, strong)[1]


def cover(edges: list[list[int]]) -> list[int]:
    """Greedily: the neighbour of a leaf if there is one, or else a node of highest degree."""
    beside = defaultdict(set)
    for u, v in edges:
        beside[u].add(v)
        beside[v].add(u)

    def entry(v: int) -> tuple[bool, int, int]:
        return len(beside[v]) != 1, -len(beside[v]), v

    heap, chosen = sorted(map(entry, beside)), []
    while heap:
        top = heapq.heappop(heap)
        if top == entry(v := top[2]) and beside[v]:
            chosen.append(min(beside[v]) if len(beside[v]) == 1 else v)
            for w in beside.pop(chosen[-1]):
                beside[w].remove(chosen[-1])
                heapq.heappush(heap, entry(w))
    return chosen


def _fitting(partition: Partitioner, graph: Graph, k: int, seed: int) -> Iterator[int]:
    """f of each partition that fits, while the number of parts is doubled and then bisected."""
    edges, fits, too_many = graph.edges(), 1, 0
    yield connected_pairs(graph)
    while too_many != fits + 1:
        parts = (fits + too_many) // 2 if too_many else 2 * fits
        side = np.asarray(partition(graph, parts, seed))[edges]
        if len(nodes := cover(edges[side[:, 0] != side[:, 1]].tolist())) <= k and parts <= k:
            fits = parts
            yield connected_pairs(graph, nodes)
        else:
            too_many = parts


def _send(pipe: Connection, partition: Partitioner, graph: Graph, k: int, seed: int) -> None:
    for objective in _fitting(partition, graph, k, seed):
        pipe.send(objective)
    pipe.send(None)


def baseline(partition: Partitioner, graph: Graph, k: int, seed: int, limit_s: float) -> Baseline:
    """The best f that fitted in time. A process of its own, as a partitioner cannot be stopped."""
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=_send, args=(theirs, partition, graph, k, seed))
    process.start()
    theirs.close()
    values, began = [ours.recv()], time.monotonic()
    while values[-1] is not None and ours.poll(max(0, began + limit_s - time.monotonic())):
        values.append(ours.recv())
    process.kill()
    process.join()
    best = min(value for value in values if value is not None)
    return Baseline(best, values[-1] is None, time.monotonic() - began)
