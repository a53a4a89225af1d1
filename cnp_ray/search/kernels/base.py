"""What every kernel shares: the graph's arrays, random numbers and components."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cnp_ray._support.jit import inline, kernel

Array = NDArray[Any]
Record = Any  # a NumPy record: the mutable scalars of a kernel's state

NONE = 0xFFFFFFFF


class Adjacency(NamedTuple):
    """A graph in compressed sparse row form, with the nodes that may be deleted."""

    start: Array  # v's neighbours are neighbour[start[v]:start[v + 1]]
    neighbour: Array
    deletable: Array


def new_record(**fields: float) -> Record:
    """A record with these fields and first values. Floats are float64, and the rest int64."""
    layout = [(name, "f8" if isinstance(value, float) else "i8") for name, value in fields.items()]
    return np.array([tuple(fields.values())], np.dtype(layout, align=True))[0]


def new_stream(random: np.random.Generator) -> Array:
    """The state of a kernel's random number generator, seeded from NumPy's."""
    return random.integers(0, 2**63, 1, np.uint64)


@inline
def random_bits(stream: Array) -> Any:
    """SplitMix64 (Steele, Lea and Flood, 2014)."""
    stream[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = stream[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inline
def random_below(stream: Array, bound: int) -> Any:
    return np.uint32(((random_bits(stream) >> np.uint64(32)) * np.uint64(bound)) >> np.uint64(32))


@inline
def pairs(size: int) -> Any:
    return (np.int64(size) * (np.int64(size) - 1)) >> 1


@inline
def arcs(graph: Adjacency, v: int) -> range:
    return range(graph.start[v], graph.start[v + 1])


@inline
def degree(graph: Adjacency, v: int) -> Any:
    return np.int64(graph.start[v + 1]) - np.int64(graph.start[v])


@inline
def root_of(above: Array, member: int) -> int:
    """The root of a member of a union-find, with path halving. `above` has the parents."""
    while above[member] != member:
        above[member] = above[above[member]]
        member = above[member]
    return member


@kernel
def list_components(graph: Adjacency, closed: Array, queue: Array, sizes: Array) -> int:
    """Find the components of the nodes that are not flagged in `closed`. Returns their number.

    `queue` gets their nodes, component by component in breadth-first order, and `sizes` their
    sizes.
    """
    count = head = tail = 0
    for root in range(len(closed)):
        if closed[root]:
            continue
        closed[root] = True
        queue[tail] = root
        first = tail
        tail += 1
        while head < tail:
            for arc in arcs(graph, queue[head]):
                w = graph.neighbour[arc]
                if not closed[w]:
                    closed[w] = True
                    queue[tail] = w
                    tail += 1
            head += 1
        sizes[count] = tail - first
        count += 1
    return count
