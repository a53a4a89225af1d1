"""Turns any set of deleted nodes into a minimal solution: one that needs each of its nodes."""

import numpy as np

from cnp_ray.search.annealing.levels import Level
from cnp_ray.search.kernels.base import Array
from cnp_ray.search.kernels.parts import Parts
from cnp_ray.search.kernels.reinsertion import Unions, reinsert_within
from cnp_ray.search.protocol import Run

# Of the weight allowed, from one pass to the next. Less is nearer a true greedy order, and slower.
GROWTH = 1.25
NODES_PER_SLICE = 20_000


def repaired(level: Level, cap: int, deleted: Array) -> Parts:
    """The components after also deleting every deletable node of those above the cap."""
    parts = level.components(deleted)
    if parts.totals["largest"] <= cap:
        return parts
    is_too_heavy = parts.part["size"][parts.label] > cap
    return level.components(deleted | (is_too_heavy & level.graph.deletable))


def put_back(run: Run, level: Level, cap: int, deleted: Array, order: Array) -> Array:
    """Reinsert nodes while the cap allows, and return the flags of those that stay deleted.

    It goes in passes that allow ever heavier components, and through `order` in each pass.
    """
    parts = repaired(level, cap, deleted)
    node_count = len(deleted)
    label = np.where(parts.label > 0, parts.label + node_count, 0).astype(np.uint32)
    size = np.concatenate([np.zeros(node_count, np.int64), parts.part["size"]])
    unions = Unions(label, np.arange(len(size), dtype=np.uint32), size, np.zeros_like(size))
    waiting = order[label[order] == 0].astype(np.uint32)
    needs = level.weight[waiting]
    allowed = 0
    while len(waiting):
        allowed = min(cap, max(int(allowed * GROWTH), int(needs.min())))
        for first in range(0, len(waiting), NODES_PER_SLICE):
            if first and run.should_stop():
                return label == 0
            part = slice(first, first + NODES_PER_SLICE)
            reinsert_within(level.graph, level.weight, unions, waiting[part], needs[part], allowed)
        may_fit = (allowed < needs) & (needs <= cap)
        waiting = waiting[may_fit]
        needs = needs[may_fit]
    return label == 0
