"""Builds ever coarser levels of a graph. `levels.py` explains their cells and gates.

Given solutions can be kept representable: each of them is then a set of gates on every level.
"""

from collections.abc import Sequence

import numpy as np

from cnp_ray.search.annealing.candidate import Candidate
from cnp_ray.search.annealing.levels import Level, contract
from cnp_ray.search.kernels.base import Array, new_record, new_stream
from cnp_ray.search.kernels.clusters import Clusters, group_cells
from cnp_ray.search.protocol import Run
from cnp_ray.search.steps import finish, flags

COARSEST_COST = 1.5  # coarsening ends when all gates together cost less than so many budgets
# In mean weights of its cells. Heavier clusters give fewer levels, but hide more good cuts.
HEAVIEST_CLUSTER = 4
# It also ends at a level that keeps this share of its size, as happens without small cuts.
LEAST_SHRINKING = 0.85
SHUFFLED_BLOCK = 2048  # nodes. Larger blocks are more random, and miss the cache more often


def coarsen(
    run: Run, fine: Level, budget: float, parents: Sequence[Candidate], random: np.random.Generator
) -> list[Level]:
    """The coarse levels, finest first, on which the `parents` stay representable."""
    level, side = _stars(fine, parents, random)
    levels: list[Level] = []
    while level.cost.sum() > budget and not run.should_stop():
        has_shrunk = not levels or level.sweep < LEAST_SHRINKING * levels[-1].sweep
        levels.append(level)
        if level.cost.sum() < COARSEST_COST * budget or not has_shrunk:
            break
        cluster, side = _clusters(run, level, side, random)
        graph = level.graph
        cells = level.cell_count
        gates = np.repeat(
            np.arange(cells, len(level.cost), dtype=np.int32), np.diff(graph.start[cells:])
        )
        nodes = np.concatenate([np.arange(cells, dtype=np.int32), gates])
        touched = np.concatenate([cluster, cluster[graph.neighbour[graph.start[cells] :]]])
        level = contract(level, nodes, touched, random)
    return levels


def lifted(deleted: Array, levels: list[Level]) -> Array:
    """The coarsest level's gates that hold these nodes."""
    for level in levels:
        deleted = flags(len(level.cost), level.holder[deleted]) & level.graph.deletable
    return deleted


def _stars(
    fine: Level, parents: Sequence[Candidate], random: np.random.Generator
) -> tuple[Level, Array]:
    """The first coarse level, and the side of each of its cells.

    Each edge goes to the cell of the end that is less likely to be deleted, so hubs become gates.
    Cells have the same *side* if they lie in the same component under every parent.
    """
    graph = fine.graph
    node_count = len(fine.weight)
    degree = np.diff(graph.start)
    rank = degree + random.random(node_count)
    side = np.zeros(node_count, np.int64)
    for place, parent in enumerate(reversed(parents)):
        rank += (node_count << place) * parent.deleted
        side += random.integers(0, 2**56, parent.component.max() + 1)[parent.component]
    rank[~graph.deletable] = -1
    nodes = np.repeat(np.arange(node_count, dtype=np.int32), degree)
    is_given = np.repeat(rank, degree) > rank[graph.neighbour]
    nodes = nodes[is_given]
    owners = graph.neighbour[is_given]
    is_owner = (degree == 0) | ~graph.deletable
    is_owner[owners] = True
    cell = np.cumsum(is_owner, dtype=np.int32) - 1
    if not graph.deletable.all():
        group = fine.components(graph.deletable).label
        names = np.where(graph.deletable, node_count + 2 + np.arange(node_count), group)
        cell[is_owner] = np.unique(names[is_owner], return_inverse=True)[1]
    cell_owners = np.flatnonzero(is_owner)
    level = contract(
        fine,
        np.concatenate([cell_owners, nodes]),
        cell[np.concatenate([cell_owners, owners])],
        random,
    )
    cell_side = np.empty(level.cell_count, np.int64)
    cell_side[cell[cell_owners]] = side[cell_owners]
    return level, cell_side


def _clusters(
    run: Run, level: Level, side: Array, random: np.random.Generator
) -> tuple[Array, Array]:
    """Each cell's cluster, and each cluster's side."""
    count = level.cell_count
    heaviest = int(HEAVIEST_CLUSTER * level.weight.sum() / count)
    clusters = Clusters(
        shuffled_in_blocks(count, random),
        side,
        np.arange(count, dtype=np.uint32),
        level.weight[:count].copy(),
        np.zeros(count, bool),
        np.zeros(count),
        np.zeros(count, np.uint32),
        new_record(done=0, heaviest=heaviest),
    )
    finish(run, group_cells, level.graph, level.cost, clusters, new_stream(random))
    leads = clusters.leader == np.arange(count)
    return (np.cumsum(leads, dtype=np.int32) - 1)[clusters.leader], side[leads]


def shuffled_in_blocks(count: int, random: np.random.Generator) -> Array:
    """0..count - 1, shuffled only so far that the processor's cache still serves."""
    order = np.add.outer(
        np.arange(0, count, SHUFFLED_BLOCK), random.permutation(min(count, SHUFFLED_BLOCK))
    ).ravel()
    return order[order < count].astype(np.uint32)
