"""What the picture, the page's map and the network files all show: places and colours."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from cnp_ray._support.text import counted
from cnp_ray.graph.elements import Elements
from cnp_ray.graph.model import Nodes, arcs_from
from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.outputs.drawing.positions import Places, given_places
from cnp_ray.readers.nodes.marks import CUT_OFF, NEVER_SUPPLIED, SOURCE

# Beyond these a layout is slow, and a page grows too large to pass on.
MOST_NODES = 250_000
MOST_EDGES = 1_200_000
MOST_KEPT_APART = 200  # components, by their colours

CRITICAL_COLOUR = "#F26B0F"
SOURCE_COLOUR = "#0072B2"
PLAIN_COLOUR = "#9AA3AB"
INK = "#1C2126"
# None is near the critical nodes' colour.
PALETTE = ["#3D8FC4", "#009E73", "#CC79A7", "#7CC8F0", "#B8A500", "#7656B5", "#8FC93A", "#2F6F68"]
_WITHOUT_SUPPLY = {CUT_OFF: "#B0158C", NEVER_SUPPLIED: "#222222"}


class Scene:
    """A network from which some nodes or links are deleted, the most important first.

    `supply` has each node's state, which then gives it its colour. Otherwise its component does.
    """

    def __init__(
        self, elements: Elements, residual: ResidualGraph, supply: Sequence[str] | None = None
    ) -> None:
        self.elements = elements
        self.residual = residual
        self.graph = elements.graph
        self.network = elements.network
        self.supply = None if supply is None else supply[: self.network.node_count]
        self.has_map = (
            0 < self.network.node_count <= MOST_NODES and elements.edge_count <= MOST_EDGES
        )

    @cached_property
    def component_numbers(self) -> Nodes:
        """Each node's component after the deletion: 1 is the largest, and 0 means deleted."""
        return self.residual.numbers(self.network.node_count)

    @cached_property
    def _given(self) -> Places | None:
        return given_places(self.network)

    @cached_property
    def places(self) -> Places | None:
        """The nodes' own positions, or else a layout if the network is not too large for one."""
        if self._given is not None or not self.has_map:
            return self._given
        from cnp_ray.outputs.drawing.layout import laid_out  # slow to import, for SciPy

        return laid_out(self.network)

    @cached_property
    def edges(self) -> Nodes:
        """The ends of each edge or, if links are deleted, of each link."""
        return self.elements.edges()

    @cached_property
    def sources(self) -> list[int]:
        return [node for node, state in enumerate(self.supply or ()) if state == SOURCE]

    @cached_property
    def colours(self) -> list[str]:
        """The colour of each of the network's nodes after the deletion."""
        if self.supply is not None:
            return [_WITHOUT_SUPPLY.get(state, PLAIN_COLOUR) for state in self.supply]
        numbers = self.component_numbers[: self.network.node_count]
        hues = np.where(np.bincount(numbers)[numbers] == 1, 0, 1 + self._hues()[numbers])
        return list(map([PLAIN_COLOUR, *PALETTE].__getitem__, hues.tolist()))

    def _hues(self) -> Nodes:
        """A place in the palette for each component's number, unlike that of larger neighbours."""
        numbers = self.component_numbers
        graph = self.graph
        cuts, ends = arcs_from(graph.indptr, graph.indices, self.residual.deleted)
        beside = numbers[ends]
        hues = (np.arange(numbers.max(initial=0) + 1) - 1) % len(PALETTE)
        for number in range(1, min(len(hues), MOST_KEPT_APART)):
            near = beside[np.isin(cuts, cuts[beside == number])]
            taken = hues[near[(near > 0) & (near < number)]]
            in_turn = np.roll(np.arange(len(PALETTE)), -hues[number])
            hues[number] = in_turn[np.isin(in_turn, taken).argmin()]
        return hues

    @property
    def about_colours(self) -> str:
        """What the colours of the remaining nodes mean, for a caption."""
        if self.supply is None:
            return "each component has a colour, which may recur elsewhere. Single nodes are grey."
        never = " Black nodes never had supply." if NEVER_SUPPLIED in self.supply else ""
        return f"what is cut off is purple, and what has supply is grey.{never}"

    @property
    def about_places(self) -> str:
        """What the positions and the squares mean, for a caption."""
        sources = "Blue squares are sources. " if self.supply else ""
        if self._given is None:
            return f"{sources}Distances in the drawing have no meaning."
        unplaced = int(np.isnan(self._given[:, 0]).sum())
        left_out = f" Left out, for lack of one: {counted(unplaced, 'node')}." if unplaced else ""
        return f"{sources}Nodes are at the positions that the network gives.{left_out}"
