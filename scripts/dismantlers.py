"""The usual baselines for dismantling, in plain Python: adaptive degree, and CoreHD.

CoreHD is by Zdeborova, Zhang and Zhou (2016). Both end with reinsertion.
"""

import heapq
from collections.abc import Iterator

import numpy as np

import cnp_ray
from cnp_ray.graph.residual import component_sizes

Lists = list[list[int]]


def lists_of(graph: cnp_ray.Graph) -> Lists:
    starts, neighbours = graph.indptr.tolist(), graph.indices.tolist()
    return [neighbours[starts[v] : starts[v + 1]] for v in range(graph.node_count)]


def by_adaptive_degree(lists: Lists, seed: int, least_degree: int = 0) -> Iterator[int]:
    """Highest degree first, ties at random. Nodes that fall below `least_degree` drop out."""
    degree, is_gone = list(map(len, lists)), [False] * len(lists)
    ties = np.random.default_rng(seed).permutation(len(lists)).tolist()
    heap = [(-degree[v], ties[v], v) for v in range(len(lists))]
    heapq.heapify(heap)

    def remove(nodes: list[int]) -> None:
        while nodes:
            if not is_gone[v := nodes.pop()]:
                is_gone[v] = True
                for w in lists[v]:
                    degree[w] -= 1
                nodes += [w for w in lists[v] if degree[w] < least_degree]

    remove([v for v in range(len(lists)) if degree[v] < least_degree])
    while heap:
        noted, tie, v = heapq.heappop(heap)
        if is_gone[v]:
            continue
        if -noted > degree[v]:
            heapq.heappush(heap, (-degree[v], tie, v))
        else:
            yield v
            remove([v])


def adaptive_degree(graph: cnp_ray.Graph, cap: int, seed: int) -> list[int]:
    order = list(by_adaptive_degree(lists_of(graph), seed))
    low, high = 0, len(order)
    while low < high:
        middle = (low + high) // 2
        fits = component_sizes(graph, order[:middle])[0] <= cap
        low, high = (low, middle) if fits else (middle + 1, high)
    return order[:low]


def core_hd(graph: cnp_ray.Graph, cap: int, seed: int) -> list[int]:
    lists = lists_of(graph)
    deleted = set(by_adaptive_degree(lists, seed, least_degree=2))
    parent = dict.fromkeys(deleted, -1)
    for root in (v for v in range(len(lists)) if v not in parent):
        tree, parent[root] = [root], -1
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
    """Without the nodes that can return, the one that makes the smallest component first."""
    lists, deleted = lists_of(graph), set(nodes)
    above, size = list(range(len(lists))), [1] * len(lists)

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
                above[small], size[large] = large, size[large] + size[small]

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
