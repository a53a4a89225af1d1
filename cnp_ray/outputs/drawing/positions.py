"""The positions that a network's own attributes give its nodes."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cnp_ray.graph.model import Graph

_AXES = [("x", "y"), ("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"), ("long", "lat")]

Places = NDArray[np.float64]


def given_places(graph: Graph) -> Places | None:
    """A row of x and y for each node, if at least half have a position. The others' are NaN."""
    for columns, are_degrees in _candidates(graph):
        places = np.array([list(map(_number, column)) for column in columns]).T
        is_placed = np.isfinite(places).all(axis=1)
        if 2 * is_placed.sum() >= len(places) > 0 and np.ptp(places[is_placed], axis=0).any():
            places[~is_placed] = np.nan
            if are_degrees:  # meridians draw together towards the poles
                places[:, 0] *= max(0.1, math.cos(math.radians(np.nanmedian(places[:, 1]))))
            return places
    return None


def _candidates(graph: Graph) -> Iterator[tuple[list[list[Any]], bool]]:
    """Pairs of columns that may be positions, and whether they are longitude and latitude."""
    names = {name.lower(): name for name in reversed(list(graph.attributes))}
    for axes in _AXES:
        if names.keys() >= set(axes):
            yield [graph.attributes[names[axis]] for axis in axes], axes[0] != "x"
    if "pos" in names:  # NetworkX's convention
        values = graph.attributes[names["pos"]]
        yield [[_coordinate(value, axis) for value in values] for axis in (0, 1)], False


def _coordinate(value: Any, axis: int) -> Any:
    is_sequence = isinstance(value, list | tuple) or getattr(value, "ndim", 0) == 1
    return value[axis] if is_sequence and len(value) > 1 else None


def _number(value: Any) -> float:
    try:
        number = float(value.replace(",", ".") if isinstance(value, str) else value)
    except (TypeError, ValueError, OverflowError):
        return math.nan
    return number if abs(number) < 1e100 else math.nan
