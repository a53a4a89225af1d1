"""The usual baselines for dismantling as variants. In the clone:

    cnp-ray launch --instances dismantling --variants VNS-A,scripts.baselines.dismantlers:CoreHD

`AdaptiveDegree` deletes a node of highest remaining degree until the cap is met. `CoreHD` is by
Zdeborova, Zhang and Zhou (2016). Both end by putting back the nodes that they can do without. They
are plain Python and ignore t_max, so their times say nothing about the methods.
"""

import bisect
import heapq
from collections.abc import Iterator

import numpy as np

import cnp_ray
from cnp_ray.graph.residual import component_sizes
from cnp_ray.problems.dismantling import Dismantling
from cnp_ray.search.baselines import adaptive_degree
from cnp_ray.search.problem_data import problem_for
from cnp_ray.search.warm_up import warm_up_baselines

Lists = list[list[int]]


def lists_of(graph: cnp_ray.Graph) -> Lists:
    starts = graph.indptr.tolist()
    neighbours = graph.indices.tolist()
    return [neighbours[starts[v] : starts[v + 1]] for v in range(graph.node_count)]


def decycling_set(lists: Lists, seed: int) -> Iterator[int]:
    """Again and again a node of highest degree in the 2-core, with ties broken at random."""
    degree = list(map(len, lists))
    is_gone = [False] * len(lists)
    ties = np.random.default_rng(seed).permutation(len(lists)).tolist()
    heap = [(-degree[v], ties[v], v) for v in range(len(lists))]
    heapq.heapify(heap)

    def remove(nodes: list[int]) -> None:
        while nodes:
            if not is_gone[v := nodes.pop()]:
                is_gone[v] = True
                for w in lists[v]:
                    degree[w] -= 1
                nodes += [w for w in lists[v] if degree[w] < 2]

    remove([v for v in range(len(lists)) if degree[v] < 2])
    while heap:
        noted, tie, v = heapq.heappop(heap)
        if is_gone[v]:
            continue
        if -noted > degree[v]:
            heapq.heappush(heap, (-degree[v], tie, v))
        else:
            yield v
            remove([v])


def core_hd(graph: cnp_ray.Graph, cap: int, seed: int) -> list[int]:
    """Break all cycles, then cut the remaining trees into pieces of at most `cap` nodes."""
    lists = lists_of(graph)
    deleted = set(decycling_set(lists, seed))
    parent = dict.fromkeys(deleted, -1)
    for root in (v for v in range(len(lists)) if v not in parent):
        tree = [root]
        parent[root] = -1
        for v in tree:
            children = [w for w in lists[v] if w not in parent]
            parent.update(dict.fromkeys(children, v))
            tree += children
        below = dict.fromkeys([-1, *tree], 1)
        for v in reversed(tree):
            if below[v] > cap:
                deleted.add(v)
            else:
                below[parent[v]] += below[v]
    return list(deleted)


def reinserted(graph: cnp_ray.Graph, cap: int, nodes: list[int]) -> list[int]:
    """The solution after greedy reinsertion, always of the node that forms the least component."""
    lists = lists_of(graph)
    deleted = set(nodes)
    above = list(range(len(lists)))
    size = [1] * len(lists)

    def root(v: int) -> int:
        while above[v] != v:
            above[v] = above[above[v]]
            v = above[v]
        return v

    def roots_beside(v: int) -> set[int]:
        return {root(w) for w in lists[v] if w not in deleted}

    def join(v: int) -> None:
        for other in roots_beside(v):
            small, large = sorted([root(v), root(other)], key=size.__getitem__)
            if small != large:
                above[small] = large
                size[large] += size[small]

    for v in set(range(len(lists))) - deleted:
        join(v)
    heap = [(1, v) for v in sorted(deleted)]
    while heap:
        noted, v = heapq.heappop(heap)
        needed = 1 + sum(size[other] for other in roots_beside(v))
        if noted < needed <= cap:
            heapq.heappush(heap, (needed, v))
        elif needed <= cap:
            deleted.remove(v)
            join(v)
    return list(deleted)


class _Dismantler:
    supported_options = ("max_component",)

    def __init__(self, problem: cnp_ray.Problem) -> None:
        if problem.max_component is None or not problem.deletable.all():
            raise ValueError("this baseline needs max_component, and cannot protect nodes")
        self.problem = problem
        self.graph = problem.graph
        self.cap = problem.max_component

    def deleted(self) -> list[int]:
        raise NotImplementedError

    def solve(self, run: cnp_ray.Run) -> None:
        run.report(reinserted(self.graph, self.cap, self.deleted()))


class AdaptiveDegree(_Dismantler):
    def deleted(self) -> list[int]:
        warm_up_baselines()
        order = adaptive_degree(problem_for(self.graph, Dismantling(self.cap)))

        def meets_cap(count: int) -> bool:
            return component_sizes(self.graph, order[:count])[0] <= self.cap

        return order[: bisect.bisect_left(range(len(order)), True, key=meets_cap)].tolist()


class CoreHD(_Dismantler):
    def deleted(self) -> list[int]:
        return core_hd(self.graph, self.cap, self.problem.seed)
