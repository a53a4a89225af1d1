"""Merges two parts by reinserting the whole border between them.

Single moves cannot do that where it pays: the first node that goes back brings all the pairs with
it, and only the later ones make up for them.
"""

import numpy as np

from cnp_ray.search.kernels.borders import find_borders, reinsert_all
from cnp_ray.search.kernels.moves import AnnealState
from cnp_ray.search.kernels.parts import DELETED


def merge_parts(a: AnnealState) -> None:
    """Make the mergers whose borders cost more, at the multiplier, than the pairs that they save.

    The best go first, and no part is in two of them.
    """
    p = a.parts
    nodes, size = p.solution[: p.totals["count"]], p.part["size"].astype(float)
    beside = np.empty((len(nodes), 3), np.int64)
    find_borders(a.graph, p, a.now, beside)
    first, second, rest = beside.T
    gain = a.now["multiplier"] * p.node["cost"][nodes] - rest * (size[first] + size[second])
    pays = (gain > 0) & (second != DELETED)
    keys = np.minimum(first, second) << 32 | np.maximum(first, second)
    borders, border = np.unique(keys[pays], return_inverse=True)
    first, second = borders >> 32, borders & 0xFFFFFFFF
    net = np.bincount(border, gain[pays]) - size[first] * size[second]

    is_chosen, merged = np.zeros(len(borders), bool), set[int]()
    for place in np.argsort(-net, kind="stable")[: np.count_nonzero(net > 0)].tolist():
        if merged.isdisjoint(parts := (first[place], second[place])):
            merged.update(parts)
            is_chosen[place] = True
    reinsert_all(a.graph, p, nodes[pays][is_chosen[border]])
