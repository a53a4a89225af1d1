"""A layout for a graph without positions, in time nearly linear in its size.

Each component gets its overall shape from Pivot MDS (Brandes and Pich, 2006). Springs on the edges
and repulsion between all nodes then spread it out. NetworkX's layouts compare all pairs of nodes,
so they end at a few thousand. Positions are complex numbers until the last step.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import fft, sparse
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from cnp_ray.graph.model import Graph
from cnp_ray.graph.residual import ResidualGraph

MOST_COMPONENTS_LAID_OUT = 40  # the smaller ones are plain spirals
PIVOTS = 24  # each costs a search of the graph, and more hardly change the shape
ITERATIONS = (50, 250)  # the fewest and the most
WORK = 10**7  # arcs times iterations. More untangle a large graph better, and delay its picture
MOMENTUM = 0.85  # more unfolds a drawing sooner, but overshoots
LEAST_GAP = 0.08  # between nodes, where each has about a unit of area
DECAY = 1.6  # repulsion falls with this power of distance. At 1, clusters collapse to points.
ASPECT = 1.6  # that packing aims at, as width over height

Points = NDArray[np.complex128]


def laid_out(graph: Graph) -> NDArray[np.float64]:
    """A row of x and y for each node. The same graph always gets the same layout."""
    whole = ResidualGraph(graph)
    random = np.random.default_rng(0)
    shape = graph.node_count, graph.node_count
    adjacency = sparse.csr_array((np.ones(len(graph.indices)), graph.indices, graph.indptr), shape)
    components = np.split(whole.members, np.cumsum(whole.sizes)[:-1])
    components.sort(key=len, reverse=True)
    drawings = [
        _drawing(adjacency[nodes][:, nodes], random)
        if place < MOST_COMPONENTS_LAID_OUT and len(nodes) > 3
        else _spiral(len(nodes))
        for place, nodes in enumerate(components)
    ]
    points = np.empty(graph.node_count, complex)
    points[np.concatenate(components)] = np.concatenate(_packed(drawings))
    return np.column_stack([points.real, points.imag])


def _drawing(adjacency: Any, random: np.random.Generator) -> Points:
    """A connected graph, turned to lie flat, with about a unit of area for each node."""
    points = _relaxed(adjacency, _pivot_mds(adjacency), random)
    points -= points.mean()
    # A few long tails would leave little room for the rest, so they are shortened.
    edge = np.quantile(abs(points), 0.99)
    distance = np.maximum(abs(points), edge)
    points *= (edge + (distance - edge) / (1 + 4 * (distance - edge) / edge)) / distance
    points *= min(np.exp(1j * np.radians(range(180))), key=lambda by: np.ptp((points * by).imag))
    points *= math.sqrt(len(points)) / np.ptp(points.real)
    # The mesh is too coarse to part nodes that lie on each other, so they get a nudge.
    places = np.column_stack([points.real, points.imag])
    is_covered = KDTree(places).query(places, [2])[0][:, 0] < LEAST_GAP
    return points + is_covered * LEAST_GAP * np.exp(2j * math.pi * random.random(len(points)))


def _spiral(count: int) -> Points:
    steps = np.arange(count)
    return 0.5 * np.sqrt(steps + 0.5) * np.exp(1j * math.pi * (3 - math.sqrt(5)) * steps)


def _pivot_mds(adjacency: Any) -> Points:
    """The two main axes of the distances to some pivots, each far from those before it."""
    nearest = np.full(adjacency.shape[0], np.inf)
    rows = []
    for _ in range(min(PIVOTS, len(nearest))):
        rows.append(dijkstra(adjacency, indices=nearest.argmax()))
        nearest = np.minimum(nearest, rows[-1])
    squares = np.square(rows)
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    values, vectors = np.linalg.eigh(squares @ squares.T)
    lengths = np.maximum(values[-2:], 1e-9) ** 0.25  # a projection overstates the longer axis
    y, x = vectors[:, -2:].T @ squares / lengths[:, None]
    return x + 1j * y


def _relaxed(adjacency: Any, points: Points, random: np.random.Generator) -> Points:
    """The points as repulsion and springs move them. A spring pulls by its squared length."""
    count = len(points)
    degree = np.diff(adjacency.indptr)
    mesh = _Mesh(len(points))
    # Nodes with the same neighbours start at the same point, where no force would part them.
    noise = random.normal(size=count) + 1j * random.normal(size=count)
    points = points + noise * points.std() / math.sqrt(count) / 2
    velocity = np.zeros_like(points)
    firsts = adjacency.indptr[:-1]
    iterations = np.clip(min(10 * count, WORK // adjacency.nnz), *ITERATIONS)
    for heat in np.geomspace(1, 0.05, iterations):
        arcs = points[adjacency.indices] - np.repeat(points, degree)
        lengths = abs(arcs)
        pull = np.add.reduceat(arcs * lengths, firsts)
        push = mesh.repulsion(points)
        # This strength balances the two forces, so the drawing neither grows nor shrinks.
        strength = (lengths**3).sum() / 2 / (points.conj() * push).real.sum()
        stiffness = np.add.reduceat(lengths, firsts) + lengths.mean()
        velocity = MOMENTUM * velocity + 0.4 * (pull + strength * push) / stiffness
        velocity /= np.maximum(1, abs(velocity) / (heat * points.std() / 10))
        points = points + velocity
    return points


class _Mesh:
    """Sums the repulsion between all nodes as one convolution on a grid (particle-mesh method)."""

    def __init__(self, node_count: int) -> None:
        self.side = fft.next_fast_len(int(np.clip(3 * math.sqrt(node_count), 32, 320)))
        steps = fft.fftfreq(2 * self.side) * 2 * self.side  # twice the side, so nothing wraps round
        offsets = np.add.outer(steps, 1j * steps)
        self.kernel = fft.fft2(
            (offsets / (abs(offsets) ** 2 + 0.2) ** (0.5 + DECAY / 2)).astype(np.complex64)
        )

    def repulsion(self, points: Points) -> Points:
        """The field at each point, up to a factor. A node is shared among four grid points."""
        side = self.side
        longest = max(np.ptp(points.real), np.ptp(points.imag))
        right, column = np.modf((points.real - points.real.min()) * (side - 2) / longest)
        up, row = np.modf((points.imag - points.imag.min()) * (side - 2) / longest)
        corners = (column * side + row).astype(np.intp) + np.array([[0], [1], [side], [side + 1]])
        shares = np.array([(1 - right) * (1 - up), (1 - right) * up, right * (1 - up), right * up])
        density = np.bincount(corners.ravel(), shares.ravel(), side * side)
        spectrum = fft.fft2(density.reshape(side, side).astype(np.float32), self.kernel.shape)
        field = fft.ifft2(spectrum * self.kernel)[:side, :side].ravel()
        return (field[corners] * shares).sum(axis=0)


def _packed(drawings: list[Points]) -> list[Points]:
    """The drawings, largest first, moved into columns from left to right."""
    boxes = [(np.ptp(drawing.real) + 0.7, np.ptp(drawing.imag) + 0.7) for drawing in drawings]
    area = sum(width * height for width, height in boxes)
    tallest = max(math.sqrt(area / ASPECT), *(height for _, height in boxes))
    left = right = top = 0.0
    moved = []
    for drawing, (width, height) in zip(drawings, boxes, strict=True):
        if top + height > tallest:
            left = right
            top = 0.0
        moved.append(drawing + complex(left - drawing.real.min(), -top - drawing.imag.max()))
        right = max(right, left + width)
        top += height
    return moved
