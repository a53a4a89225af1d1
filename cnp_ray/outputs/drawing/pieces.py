"""A summary of a network that is too large to lay out: its pieces, and the nodes that joined them.

The components are discs on a ring, and the deleted nodes lie on a smaller ring inside it.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cnp_ray._support.text import counted
from cnp_ray.graph.model import Nodes, arcs_from
from cnp_ray.outputs.drawing.positions import Places
from cnp_ray.outputs.drawing.scene import Scene

MOST_JOINTS = 40
MOST_PIECES = 60
LARGEST_PIECES = 20
LEAST_RADIUS = 0.04  # where the largest disc has a radius of 1
GAP = 0.15


class Pieces(NamedTuple):
    sizes: Nodes  # of the components that are shown, largest first
    centres: Places
    radii: NDArray[np.float64]
    colours: list[str]
    joints: Nodes  # the deleted nodes that are shown
    spots: Places  # of those
    lines: Places  # from each of those to the components beside it
    caption: str

    @classmethod
    def of(cls, scene: Scene) -> "Pieces":
        graph = scene.graph
        residual = scene.residual
        sizes = scene.residual.shown_sizes(scene.network.node_count)
        joints = residual.deleted[:MOST_JOINTS]
        at_joint, ends = arcs_from(graph.indptr, graph.indices, joints)
        beside = scene.component_numbers[ends]
        # Components are numbered by size, so these are the largest, then the largest at the joints.
        shown = np.union1d(np.arange(min(len(sizes), LARGEST_PIECES)) + 1, beside[beside > 0])
        shown = shown[:MOST_PIECES]
        is_shown = np.isin(beside, shown)
        pairs = np.column_stack([at_joint[is_shown], np.searchsorted(shown, beside[is_shown])])
        tails, heads = np.unique(pairs, axis=0).T

        radii = np.maximum(np.sqrt(sizes[shown - 1] / sizes.max(initial=1)), LEAST_RADIUS)
        arcs = 2 * radii + GAP
        ring = max(3, arcs.sum() / (2 * math.pi))
        turns = (np.cumsum(arcs) - arcs / 2) / (arcs.sum() or 1)
        pull = np.zeros(len(joints), complex)
        np.add.at(pull, tails, np.exp(2j * math.pi * turns[heads]))
        order = np.argsort(np.argsort(np.angle(pull) % (2 * math.pi), kind="stable"))
        centres = _on_ring(ring, turns)
        spots = _on_ring(0.7 * (ring - 1), order / (len(order) or 1))

        numbers, members = np.unique(scene.component_numbers, return_index=True)
        colours = [scene.colours[node] for node in members[np.searchsorted(numbers, shown)]]
        deleted = counted(len(residual.deleted), f"deleted {scene.elements.noun}")
        caption = (
            "The network is too large to draw, so each disc is a component that remains, with an "
            f"area by its number of nodes: {len(shown):,} of {len(sizes):,} are shown. In orange "
            f"are {len(joints):,} of the {deleted}, and on the left lines lead to what they "
            f"joined. On the right, {scene.about_colours}"
        )
        lines = np.stack([spots[tails], centres[heads]], axis=1)
        return cls(sizes[shown - 1], centres, radii, colours, joints, spots, lines, caption)


def _on_ring(radius: float, turns: NDArray[np.float64]) -> Places:
    """Points at these shares of the way round a circle, clockwise from its top."""
    return radius * np.column_stack([np.sin(2 * math.pi * turns), np.cos(2 * math.pi * turns)])
