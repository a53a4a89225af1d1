"""Chooses among independent changes to a solution."""

import math

import numpy as np

from cnp_ray.search.kernels.base import Array, new_record
from cnp_ray.search.kernels.regions import Knapsack, choose_regions

# The knapsack lets the running number of deleted nodes stray this far from the base's.
LARGEST_IMBALANCE = 64
GRAINS_A_NODE = 8  # how finely it tells costs apart


def knapsack(extra: Array, change: Array, unit: float, spare: int, price: float) -> Array:
    """Flags the items of lowest total `change` whose total `extra` is at most `spare`."""
    grain = math.ceil(unit / GRAINS_A_NODE)
    width = 2 * math.ceil(LARGEST_IMBALANCE * unit / grain) + 1
    sack = Knapsack(
        np.empty((2, width)),
        np.empty((2, width), np.int64),
        np.empty((len(extra), width), np.int16),
        new_record(grain=grain, spare=spare, price=float(price)),
    )
    chosen = np.zeros(len(extra), bool)
    choose_regions(extra, change, sack, chosen)
    return chosen
