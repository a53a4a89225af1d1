"""Colours, sizes and positions that show the answer when Gephi opens the file.

Gephi's importer centres a drawing, and stretches it until the nodes' sizes run from 4 to 100 or a
coordinate reaches 5,000. The values here meet one of those bounds already, so they stay as written.
"""

import math
from collections.abc import Sequence

import numpy as np

from cnp_ray.outputs.drawing.scene import CRITICAL_COLOUR, PLAIN_COLOUR, SOURCE_COLOUR, Scene

SMALLEST = 4
LARGEST = 100
REACH = 5000


class Appearance:
    """`links` has the searched graph's node for each edge that is written, if links are deleted."""

    def __init__(self, scene: Scene, links: Sequence[int] | None) -> None:
        count = scene.network.node_count
        deleted = scene.residual.deleted
        reach = min(REACH, 200 * math.sqrt(count))
        self.positions: list[tuple[float, float] | None] = [None] * count
        if scene.places is not None:
            places = scene.places - np.nanmean(scene.places, axis=0)
            places *= reach / (np.nanmax(abs(places)) or 1)
            self.positions = [
                None if math.isnan(x) else (x, y) for x, y in places.round(4).tolist()
            ]

        # Many critical nodes of the largest size would cover the network.
        critical = float(np.clip(1000 / math.sqrt(len(deleted) or 1), 3 * SMALLEST, LARGEST))
        hub = max(SMALLEST, min(0.4 * critical, 0.6 * reach / math.sqrt(count or 1)))
        degree = np.sqrt(np.diff(scene.network.indptr))
        degree -= degree.min(initial=math.inf)
        sizes = SMALLEST + (hub - SMALLEST) * degree / (degree.max(initial=0) or 1)
        colours = np.array(scene.colours, object)
        colours[scene.sources] = SOURCE_COLOUR
        sizes[scene.sources] = (hub + critical) / 2
        self.edge_colours: list[str] = []
        if links is None:
            colours[deleted] = CRITICAL_COLOUR
            sizes[deleted] = critical
        else:  # Gephi takes an edge's width from its weight, so a link stands out by its ends
            sizes[scene.edges[deleted - count]] = critical
            failed = set(deleted.tolist())
            self.edge_colours = [
                CRITICAL_COLOUR if link in failed else PLAIN_COLOUR for link in links
            ]
        self.sizes: list[float] = sizes.round(2).tolist()
        self.colours: list[str] = colours.tolist()


def channels(colour: str) -> tuple[int, int, int]:
    """The red, green and blue of a colour such as #F26B0F."""
    red, green, blue = bytes.fromhex(colour[1:])
    return red, green, blue
