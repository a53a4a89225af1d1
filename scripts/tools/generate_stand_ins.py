"""Writes the 16 stand-ins: the families, sizes and densities of the paper's graphs, newly drawn.

Only `random.Random.random` is used, as Python promises to keep its sequence for ever.
"""

import itertools
import random
import sys
from collections.abc import Callable
from pathlib import Path

from cnp_ray.instances.catalogue import Case, cases

Edges = set[tuple[int, int]]
Draw = Callable[[], float]

# The share of edges that leave the ring, as counted in the originals, by node count.
REWIRED_SHARE = {250: 0.11, 500: 0.11, 1000: 0.10, 1500: 0.07}


def edge(u: int, v: int) -> tuple[int, int]:
    return min(u, v), max(u, v)


def top_up(edges: Edges, nodes: int, count: int, draw: Draw) -> Edges:
    while len(edges) < count:
        u = int(draw() * nodes)
        v = int(draw() * nodes)
        if u != v:
            edges.add(edge(u, v))
    return edges


def barabasi_albert(nodes: int, _count: int, draw: Draw) -> Edges:
    """A tree: each new node picks one old one, in proportion to its degree."""
    ends = [0, 1]
    for new in range(2, nodes):
        ends += [ends[int(draw() * len(ends))], new]
    return set(zip(ends[::2], ends[1::2], strict=True))


def erdos_renyi(nodes: int, count: int, draw: Draw) -> Edges:
    """Like the originals it has no isolated node: a larger graph is drawn and those dropped."""
    for drawn in itertools.cycle(range(round(1.05 * nodes), round(1.08 * nodes))):
        edges = top_up(set(), drawn, count, draw)
        index = {v: i for i, v in enumerate(sorted({v for pair in edges for v in pair}))}
        if len(index) == nodes:
            break
    return {(index[u], index[v]) for u, v in edges}


def watts_strogatz(nodes: int, count: int, draw: Draw) -> Edges:
    reach = round(count / nodes)
    ring = [edge(v, (v + step) % nodes) for v in range(nodes) for step in range(1, reach + 1)]
    return top_up({pair for pair in ring if draw() > REWIRED_SHARE[nodes]}, nodes, count, draw)


def forest_fire(nodes: int, count: int, draw: Draw) -> Edges:
    """Each new node links to all that a fire reaches from a random old node."""
    spread = 0.3
    while len(edges := _burn(nodes, spread, draw)) != count:
        spread += 0.002 if len(edges) < count else -0.002
    return edges


def _burn(nodes: int, spread: float, draw: Draw) -> Edges:
    neighbours: list[list[int]] = [[] for _ in range(nodes)]
    for new in range(1, nodes):
        burnt = [int(draw() * new)]
        for v in burnt:
            unburnt = [w for w in neighbours[v] if w not in burnt]
            while unburnt and draw() < spread:
                burnt.append(unburnt.pop(int(draw() * len(unburnt))))
        neighbours[new] = burnt
        for v in burnt:
            neighbours[v].append(new)
    return {edge(u, v) for u in range(nodes) for v in neighbours[u]}


FAMILIES = {"BA": barabasi_albert, "ER": erdos_renyi, "WS": watts_strogatz, "FF": forest_fire}


def stand_in_text(case: Case) -> str:
    edges = FAMILIES[case.name[:2]](
        case.graph.nodes, case.graph.edges, random.Random(case.graph.edges).random
    )
    neighbours: list[list[int]] = [[] for _ in range(case.graph.nodes)]
    for u, v in sorted(edges):
        neighbours[u].append(v)
        neighbours[v].append(u)
    lines = [" ".join([f"{v}:", *map(str, row)]) for v, row in enumerate(neighbours)]
    return "\n".join([str(case.graph.nodes), *lines, ""])


def main() -> None:
    for case in cases("paper"):
        path = Path(sys.argv[1], case.stand_in_path.name) if sys.argv[1:] else case.stand_in_path
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(stand_in_text(case).encode())


if __name__ == "__main__":
    main()
