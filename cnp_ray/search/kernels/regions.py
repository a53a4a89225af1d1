"""Finds the regions in which two solutions differ, and picks among them with a knapsack."""

import math
from typing import NamedTuple

import numpy as np

from cnp_ray._support.jit import kernel
from cnp_ray.search.kernels.base import Adjacency, Array, Record, arcs, new_record

OUTSIDE = -1
UNSORTED = -2


class Knapsack(NamedTuple):
    """The tables of a dynamic programme over items with costs of either sign.

    A column stands for a bucket of running totals of `extra`. The middle column holds 0.
    """

    lowest: Array  # two rows: the change of the column's best choice, before and after a region
    total: Array  # likewise its exact `extra`
    source: Array  # a row a region: the column from which taking it led here, or -1
    # A bucket's width, the spare budget, and the multiplier that compares totals in one bucket.
    terms: Record


@kernel
def find_regions(graph: Adjacency, binding: Array, region: Array, queue: Array) -> int:
    """Number the UNSORTED nodes by component, over edges with at least one `binding` end."""
    count = 0
    for root in range(len(region)):
        if region[root] != UNSORTED:
            continue
        region[root] = count
        queue[0] = root
        head = 0
        tail = 1
        while head < tail:
            v = queue[head]
            head += 1
            for arc in arcs(graph, v):
                w = graph.neighbour[arc]
                if region[w] == UNSORTED and (binding[v] or binding[w]):
                    region[w] = count
                    queue[tail] = w
                    tail += 1
        count += 1
    return count


@kernel
def choose_regions(extra: Array, change: Array, sack: Knapsack, chosen: Array) -> None:
    """Flag in `chosen` the regions of lowest total `change` whose `extra` fits the spare budget."""
    width = sack.source.shape[1]
    bucket = sack.terms.bucket
    multiplier = sack.terms.multiplier
    for column in range(width):
        sack.lowest[0, column] = 0.0 if column == width // 2 else np.inf
        sack.total[0, column] = 0
    for region in range(len(extra)):
        old = sack.lowest[region % 2]
        new = sack.lowest[1 - region % 2]
        old_total = sack.total[region % 2]
        new_total = sack.total[1 - region % 2]
        for column in range(width):
            new[column] = old[column]
            new_total[column] = old_total[column]
            sack.source[region, column] = -1
        for before in range(width):
            if old[before] == np.inf:
                continue
            total = old_total[before] + extra[region]
            candidate = old[before] + change[region]
            column = width // 2 - (sack.terms.spare % bucket - total) // bucket
            if (
                0 <= column < width
                and candidate + multiplier * (total - new_total[column]) < new[column]
            ):
                new[column] = candidate
                new_total[column] = total
                sack.source[region, column] = before
    final = sack.lowest[len(extra) % 2]
    totals = sack.total[len(extra) % 2]
    column = width // 2
    for other in range(width):
        if final[other] < final[column] and totals[other] <= sack.terms.spare:
            column = other
    for region in range(len(extra) - 1, -1, -1):
        chosen[region] = sack.source[region, column] >= 0
        if chosen[region]:
            column = sack.source[region, column]


# The knapsack lets the running number of deleted nodes stray this far from the base's.
LARGEST_IMBALANCE = 64
BUCKETS_PER_NODE = 8  # how finely it tells costs apart


def knapsack(extra: Array, change: Array, unit: float, spare: int, multiplier: float) -> Array:
    """Flag the items of lowest total `change` whose total `extra` cost is at most `spare`.

    It is exact for unit costs, and approximate for others. `unit` is a typical item's cost.
    """
    bucket = math.ceil(unit / BUCKETS_PER_NODE)
    width = 2 * math.ceil(LARGEST_IMBALANCE * unit / bucket) + 1
    sack = Knapsack(
        np.empty((2, width)),
        np.empty((2, width), np.int64),
        np.empty((len(extra), width), np.int16),
        new_record(bucket=bucket, spare=spare, multiplier=float(multiplier)),
    )
    chosen = np.zeros(len(extra), bool)
    choose_regions(extra, change, sack, chosen)
    return chosen
