"""What a problem says about single nodes: their exact costs or weights, and sets of them."""

import hashlib
import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cnp_ray._support.exact import Number, exact
from cnp_ray.graph.elements import Elements
from cnp_ray.graph.model import Graph, Nodes
from cnp_ray.graph.residual import ResidualGraph

Units = NDArray[Any]


@dataclass(frozen=True, eq=False)
class NodeValues:
    """A cost or a weight for every node, held exactly as whole `units`.

    Node i has the value `units[i] / 10**places`, with as few places as will do.
    """

    units: Units  # int64, or Python's integers if a sum could overflow that
    places: int

    @classmethod
    def of(cls, values: Iterable[Decimal | int]) -> "NodeValues":
        ratios = [value.as_integer_ratio() for value in values]
        common = math.lcm(*{below for _, below in ratios})
        places = 0
        while (scale := 10**places) % common:
            places += 1
        units = [above * (scale // below) for above, below in ratios]
        return cls.of_units(np.array(units, object), places)

    @classmethod
    def of_units(cls, units: Units, places: int) -> "NodeValues":
        """The values `units / 10**places`, where there may be more places than are needed."""
        while places and not (units % 10).any():
            units = units // 10
            places -= 1
        return cls(units.astype(np.int64 if sum(units.tolist()) < 2**62 else object), places)

    def texts(self) -> list[str]:
        return [format(Decimal(f"{units}e-{self.places}"), "f") for units in self.units.tolist()]

    @cached_property
    def digest(self) -> str:
        """SHA-256 of the values in node order, however they were written."""
        return hashlib.sha256(repr((self.places, self.units.tolist())).encode()).hexdigest()

    def value(self, units: Any) -> Number:
        return exact(int(units), self.places)

    def values(self, units: Units, power: int = 1) -> list[Number]:
        """Units as exact numbers. `power` is 2 if they are products of two values."""
        whole = units.tolist()
        return [exact(one, power * self.places) for one in whole] if self.places else whole

    def total(self, nodes: Any = slice(None)) -> Number:
        return self.value(self.units[nodes].sum())

    def units_within(self, limit: Number) -> int:
        """The most units that do not exceed a limit, but no more than all values have together.

        So the result fits the type of `units`, however large the limit is.
        """
        return min(math.floor(limit * 10**self.places), self._total_units)

    @cached_property
    def _total_units(self) -> int:
        return int(self.units.sum())

    def by_component(self, residual: ResidualGraph) -> Units:
        """The total units of each component."""
        starts = np.cumsum(residual.sizes) - residual.sizes
        return np.add.reduceat(self.units[residual.members], starts)

    def pairs(self, residual: ResidualGraph) -> Number:
        """The sum, over all connected pairs, of the product of their two values."""
        totals = self.by_component(residual)[residual.sizes > 1]
        members = self.units[residual.members[np.repeat(residual.sizes > 1, residual.sizes)]]
        if totals.sum() >= 2**31:
            totals = totals.astype(object)
            members = members.astype(object)
        return exact(int(totals @ totals - members @ members) // 2, 2 * self.places)


@dataclass(frozen=True, eq=False)
class NodeSet:
    """Some nodes of a graph, such as the protected ones. It is never empty."""

    nodes: Nodes  # sorted and distinct

    @classmethod
    def of(cls, elements: Elements, references: Iterable[Any], role: str) -> "NodeSet | None":
        """The elements that a user lists, or None if there are none. `role` is for errors."""
        nodes = np.unique(elements.indices_of(references, role, takes_parallel=True))
        return cls(nodes) if len(nodes) else None

    @cached_property
    def digest(self) -> str:
        """SHA-256 of the node indices."""
        return hashlib.sha256(self.nodes.astype("<i4").tobytes()).hexdigest()

    def labels(self, graph: Graph) -> list[Hashable]:
        return [graph.labels[node] for node in self.nodes.tolist()]

    def references(self, elements: Elements) -> list[Hashable]:
        """The nodes or links as programs get them."""
        return list(map(elements.reference, self.nodes.tolist()))

    def flags(self, graph: Graph) -> NDArray[np.bool_]:
        return ~ResidualGraph(graph, self.nodes).survives


def quantize(units: Units, limit: int | None, most: int) -> tuple[NDArray[np.int64], int]:
    """Scale values and a limit on their sum down, so that the total is about `most` at most.

    The kernels work in 64 bits. Values are rounded up and the limit down, so a set of nodes that
    keeps to the new limit also keeps to the old. A value that exceeds the limit on its own stays
    just above it.
    """
    total = int(units.sum())
    limit = total if limit is None else min(limit, total)
    is_within = np.asarray(units <= limit, bool)
    within = np.where(is_within, units, 0)
    if total > most and (common := math.gcd(*within.tolist())) > 1:
        within = within // common
        limit //= common
        total = -(-total // common)
    too_large_count = int((~is_within).sum())
    capped_total = int(within.sum()) + (limit + 1) * too_large_count
    divisor = max(1, -(-capped_total // most))
    rounded = (-(-within // divisor)).astype(np.int64)
    new_limit = int(rounded.sum()) if limit == total else limit // divisor
    return np.where(is_within, np.minimum(rounded, new_limit), new_limit + 1), new_limit
