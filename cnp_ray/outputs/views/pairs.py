"""The answers that are told by the pairs before and after: those for pairs, and for a cap."""

from functools import cached_property

from cnp_ray._support.errors import option
from cnp_ray._support.exact import Number, shown
from cnp_ray._support.text import counted
from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.outputs.views.base import share
from cnp_ray.outputs.views.solution import SolutionView
from cnp_ray.problems.formulation import Formulation

LEAST_BREAK = 0.05  # cutting a smaller share off the largest component does not break it up


def pairs_terms(formulation: Formulation) -> str:
    """What a reader must know to understand a count of pairs."""
    terms = (
        "Two nodes are a connected pair if a path joins them, and a component is a piece of the "
        "network in which all nodes are so connected. Edges count both ways, whatever their "
        "weights."
    )
    if formulation.weight:
        return f"{terms} Nodes have weights here, and a pair counts the product of its two."
    return terms


class PairsView(SolutionView):
    """For a formulation whose effects are `pairs_before` and `pairs_after`."""

    @property
    def terms(self) -> str:
        return pairs_terms(self.formulation)

    @property
    def main_finding(self) -> str:
        return f"{self.deleting} {self._leaves_pairs}."

    @property
    def _leaves_pairs(self) -> str:
        before = self.exact["pairs_before"]
        after = self.exact["pairs_after"]
        part = f"{share(after, before)} of the {self.formulation.pairs_name}"
        return f"leaves {part}: {shown(after)} of {shown(before)}"

    @property
    def main_figures(self) -> list[str]:
        before = self.exact["pairs_before"]
        after = self.exact["pairs_after"]
        name = self.formulation.pairs_name.capitalize()
        pairs = f"{name}: {shown(before)} before, {shown(after)} after"
        if before:
            pairs += f" ({share(after, before)})"
        return [pairs, *self.cost_line, *self._largest_line]

    @property
    def _largest_line(self) -> list[str]:
        if not self.formulation.weight:
            return []
        return [f"Heaviest component: {shown(self.exact['largest_component'])}"]

    @property
    def captions(self) -> list[str]:
        name = self.formulation.pairs_name
        return [f"{shown(self.exact[key])} {name}" for key in ("pairs_before", "pairs_after")]

    def _size(self, size: Number) -> str:
        """A component's size, or with weights its weight, in words."""
        if self.formulation.weight:
            return f"a weight of {shown(size)}"
        return counted(int(size), "node")


class FewestPairsView(PairsView):
    @cached_property
    def warnings(self) -> list[str]:
        """A warning if the search has hardly cut anything off the largest component."""
        if not self.is_searched or not self.row_count:
            return []
        intact = ResidualGraph(self.graph)
        _, member = self.formulation.largest_component(intact)
        in_largest = intact.root == intact.root[member]
        survivors = self.formulation.weights(self.graph).total(in_largest & self.residual.survives)
        largest = self.exact["largest_component"]
        cut_off = survivors - largest
        if not 0 <= cut_off < LEAST_BREAK * survivors:
            return []
        claim = "cannot" if self.answer.optimal else "does not seem to"
        warning = (
            f"This limit {claim} break the network up: the answer cuts {self._size(cut_off)} off "
            f"the largest component, and {shown(largest)} stay in it. Other {self.noun}s may do "
            "about as much."
        )
        if self.formulation.has_weights():
            return [warning]
        return [f"{warning} If short paths matter, as for contagion, try {option('hops', 2)}."]


class DismantlingView(PairsView):
    least_lead = 0  # worth is a size and the objective a cost, so the two cannot be compared

    @property
    def main_finding(self) -> str:
        pieces = f"pieces of at most {self._size(self.exact['largest_component'])}"
        return f"{self.deleting} breaks the network into {pieces}, and {self._leaves_pairs}."

    @property
    def _largest_line(self) -> list[str]:
        which = "Heaviest" if self.formulation.weight else "Largest"
        largest = shown(self.exact["largest_component"])
        return [f"{which} component: {largest} (cap {shown(self.formulation.limit)})"]
