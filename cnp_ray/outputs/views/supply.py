"""The answer of `solve` with sources, for people. It speaks of the loss, not of what is left."""

from functools import cached_property

import numpy as np

from cnp_ray._support.errors import option
from cnp_ray._support.exact import Number, shown
from cnp_ray._support.text import counted
from cnp_ray.graph.model import Nodes
from cnp_ray.outputs.drawing.scene import Scene
from cnp_ray.outputs.views.base import FurtherTable, Marks, share
from cnp_ray.outputs.views.solution import SolutionView
from cnp_ray.problems.supply import LeastSupply
from cnp_ray.readers.nodes.marks import CUT_OFF, NEVER_SUPPLIED, REMAINING, ROLE, SOURCE, SUPPLIED

_CONNECTIVITY = (
    "A node counts as supplied while any path joins it to a source. This is connectivity, not "
    "hydraulics or power flow: capacities, pressures and directions play no part."
)


class SupplyView(SolutionView):
    formulation: LeastSupply

    @cached_property
    def _unit(self) -> str:
        """What the weights are: the name of their attribute, if they come from one."""
        spec = self.job.request.options.get("weight")
        return spec if isinstance(spec, str) and spec in self.network.attributes else "weight"

    @property
    def _cut_off(self) -> Nodes:
        return self.answer.node_lists["cut_off"]

    @property
    def _never_supplied(self) -> Nodes:
        return self.answer.node_lists["never_supplied_nodes"]

    def _amount(self, amount: Number) -> str:
        """A weight in the user's own terms, such as "217.96 of demand" or "12 nodes"."""
        if self.formulation.weight:
            return f"{shown(amount)} of {self._unit}"
        return counted(int(amount), "node")

    @property
    def terms(self) -> str:
        return _CONNECTIVITY

    @property
    def main_finding(self) -> str:
        lost = self.exact["lost"]
        before = self.exact["supplied_before"]
        return (
            f"{self.deleting} cuts off {self._amount(lost)} from all sources: "
            f"{share(lost, before)} of the {shown(before)} that had supply."
        )

    @property
    def lead(self) -> list[str]:
        return [self.main_finding]

    def gap(self, bound: Number, scope: str) -> str:
        most = self.exact["supplied_before"] - bound
        return f"No answer{scope} cuts off more than {self._amount(most)}."

    def _who(self, nodes: Nodes) -> str:
        count = counted(len(nodes), "node")
        return f"{count}: {self.named(nodes.tolist())}" if len(nodes) else count

    @cached_property
    def _remarks(self) -> list[str]:
        heading = "Cut off, heaviest first" if self.formulation.weight else "Cut off"
        remarks = [f"{heading}: {self._who(self._cut_off)}."]
        if never := self.exact["never_supplied"]:
            remarks.append(
                f"Apart from that, {self._amount(never)} had no supply to begin with: "
                f"{self._who(self._never_supplied)}."
            )
        comparisons = map(self._comparison, self.explanation.baselines.values())
        return [*remarks, *self._about_sources, *self.about_given, *comparisons, *self.verdict]

    def _comparison(self, left_by_baseline: Number) -> str:
        lost = self.exact["lost"]
        found = self.exact["supplied_before"] - left_by_baseline
        sentence = f"Trying the worst {self.noun} one at a time cuts off {self._amount(found)}"
        if found < lost:
            return f"{sentence}, {share(found, lost)} of this loss."
        return f"{sentence}."

    @property
    def _about_sources(self) -> list[str]:
        """A warning if half of the deletions that matter leave a source with no one to feed."""
        if not self.is_searched or not self.explanation.worths:
            return []
        matters = np.array([worth > 0 for worth in self.explanation.worths], bool)
        total = int(matters.sum())
        count = int((self.formulation.borders_idle_source(self.residual) & matters).sum())
        if not count or 2 * count < total:
            return []
        cut = "This answer merely cuts sources themselves off"
        if count < total:
            verb = "cuts" if count == 1 else "cut"
            cut = f"Of these {self.noun}s, {count:,} merely {verb} a source off"
        advice = f"If the {self.noun}s at the sources are well guarded, give them as"
        return [f"{cut}. {advice} {option('protected')}."]

    @property
    def findings(self) -> list[str]:
        return [self.main_finding, *self.matters_most, *self.protection, *self._remarks]

    def summary(self) -> list[str]:
        return [
            f"Sources: {self._who(self.formulation.sources.nodes)}.",
            *self.cost_line,
            *self._remarks,
            "This is connectivity, not hydraulics or power flow.",
        ]

    def further_tables(self) -> list[FurtherTable]:
        return [
            *super().further_tables(),
            self._table_of("Cut off", self._cut_off),
            self._table_of("Never supplied", self._never_supplied),
        ]

    def _table_of(self, title: str, nodes: Nodes) -> FurtherTable:
        weight = self.formulation.weight
        if not weight:
            return FurtherTable(title, "node", [], [(node,) for node in nodes.tolist()])
        rows = zip(nodes.tolist(), weight.values(weight.units[nodes]), strict=True)
        return FurtherTable(title, "node", [self._unit], list(rows))

    @cached_property
    def _states(self) -> list[str]:
        """For each node: whether it is a source, supplied, cut off, or was never supplied."""
        states = np.full(self.graph.node_count, SUPPLIED, object)
        states[self._cut_off] = CUT_OFF
        states[self._never_supplied] = NEVER_SUPPLIED
        states[self.formulation.sources.nodes] = SOURCE
        return states.tolist()

    def marks(self) -> Marks:
        of_elements, of_nodes = super().marks()
        if self.formulation.delete:
            roles = [REMAINING] * self.graph.node_count
        else:
            roles = list(of_elements[ROLE])
        for source in self.formulation.sources.nodes.tolist():
            roles[source] = SOURCE
        return Marks(of_elements, of_nodes | {ROLE: roles, "supply": self._states})

    @property
    def captions(self) -> list[str]:
        return [
            f"{self._amount(self.exact['supplied_before'])} supplied",
            f"{self._amount(self.exact['lost'])} cut off",
        ]

    def _scene(self) -> Scene:
        return Scene(self.elements, self.residual, self._states)
