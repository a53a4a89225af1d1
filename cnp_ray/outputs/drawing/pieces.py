"""A summary of a network that is too large to draw: its pieces, and the nodes that joined them."""

from typing import NamedTuple

import numpy as np

from cnp_ray._support.text import counted
from cnp_ray.graph.model import Nodes, arcs_from, build_graph
from cnp_ray.outputs.drawing.positions import Places
from cnp_ray.outputs.drawing.scene import Scene

MOST_JOINTS, MOST_PIECES = 100, 200


class Pieces(NamedTuple):
    """A graph whose first nodes are components, largest first, and whose others were deleted."""

    sizes: Nodes
    colours: list[str]
    joints: Nodes  # the deleted nodes that are shown
    edges: Nodes
    places: Places
    caption: str

    @classmethod
    def of(cls, scene: Scene) -> "Pieces":
        from cnp_ray.outputs.drawing.layout import laid_out  # slow to import, for SciPy

        graph, residual, sizes = scene.graph, scene.residual, scene.residual.shown_sizes
        joints = residual.deleted[:MOST_JOINTS]
        at_joint, ends = arcs_from(graph.indptr, graph.indices, joints)
        beside = residual.numbers[ends]
        # The very largest components, and then the largest of those at the joints.
        wanted = np.union1d(np.arange(min(len(sizes), MOST_PIECES // 10)) + 1, beside[beside > 0])
        shown = wanted[:MOST_PIECES]
        is_shown = np.isin(beside, shown)
        tails, heads = np.searchsorted(shown, beside[is_shown]), len(shown) + at_joint[is_shown]
        summary = build_graph(range(len(shown) + len(joints)), tails, heads)
        numbers, members = np.unique(residual.numbers, return_index=True)
        colours = [scene.colours[node] for node in members[np.searchsorted(numbers, shown)]]
        caption = (
            "The network is too large to draw, so each disc is a component that remains, with an "
            f"area by its number of nodes: {len(shown):,} of {len(sizes):,} are shown. In orange "
            f"are {len(joints):,} of the {counted(len(residual.deleted), f'deleted {graph._noun}')}"
            f", and on the left lines lead to what they joined. On the right, {scene.about_colours}"
        )
        return cls(sizes[shown - 1], colours, joints, summary.edges(), laid_out(summary), caption)
