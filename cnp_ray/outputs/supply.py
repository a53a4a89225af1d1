"""The answer of `solve` with sources, for people. It speaks of the loss, not of what is left."""

from functools import cached_property
from typing import Any

import numpy as np

from cnp_ray._support.errors import option
from cnp_ray._support.exact import Number, shown
from cnp_ray._support.text import counted
from cnp_ray.answers.measuring import SolveAnswer
from cnp_ray.graph.model import Nodes
from cnp_ray.outputs.drawing.scene import Scene
from cnp_ray.outputs.solution import SolutionView
from cnp_ray.outputs.view import Marks, Tables, share
from cnp_ray.problems.supply import LeastSupply
from cnp_ray.readers.nodes.marks import CUT_OFF, NEVER_SUPPLIED, REMAINING, ROLE, SOURCE, SUPPLIED

_CONNECTIVITY = (
    "A node counts as supplied while any path joins it to a source. This is connectivity, not "
    "hydraulics or power flow: capacities, pressures and directions play no part."
)


class SupplyView(SolutionView):
    def __init__(self, answer: SolveAnswer) -> None:
        assert answer.loss and isinstance(answer.job.formulation, LeastSupply)
        self._loss, self._sources = answer.loss, answer.job.formulation.sources.nodes
        spec = answer.job.request.options.get("weight")
        is_attribute = isinstance(spec, str) and spec in answer.job.graph._network.attributes
        self._unit = spec if is_attribute else "weight"
        super().__init__(answer)

    def _amount(self, amount: Number) -> str:
        """A weight in the user's own terms, such as "217.96 of demand" or "12 nodes"."""
        if self.formulation.weight:
            return f"{shown(amount)} of {self._unit}"
        return counted(int(amount), "node")

    @property
    def terms(self) -> str:
        return _CONNECTIVITY

    @property
    def lead(self) -> list[str]:
        loss = self._loss
        return [
            f"{self._deleting} cuts off {self._amount(loss.lost)} from all sources: "
            f"{share(loss.lost, loss.before)} of the {shown(loss.before)} that had supply."
        ]

    def _gap(self, bound: Number, scope: str) -> str:
        most = self._loss.before - bound
        return f"No answer{scope} cuts off more than {self._amount(most)}."

    def _who(self, nodes: Nodes) -> str:
        return (
            f"{counted(len(nodes), 'node')}{': ' if len(nodes) else ''}{self.named(nodes.tolist())}"
        )

    @cached_property
    def _remarks(self) -> list[str]:
        loss, order = self._loss, ", heaviest first" if self.formulation.weight else ""
        remarks = [f"Cut off{order}: {self._who(loss.cut_off)}."]
        if loss.never:
            remarks.append(
                f"Apart from that, {self._amount(loss.never)} had no supply to begin with: "
                f"{self._who(loss.never_supplied)}."
            )
        remarks += self._about_sources + self._about_given
        for objective in self._baselines.values():
            found = loss.before - objective
            part = f", {share(found, loss.lost)} of this loss" if found < loss.lost else ""
            remarks.append(
                f"Trying the worst {self.noun} one at a time cuts off {self._amount(found)}{part}."
            )
        return [*remarks, self._verdict] if self._verdict else remarks

    @property
    def _about_sources(self) -> list[str]:
        """A warning if half of the deletions that matter leave a source with no one to feed."""
        worth = dict(zip(self._nodes, self._worths, strict=False))
        matters = np.array([bool(worth.get(node)) for node in self._solution.tolist()], bool)
        count, total = int((self._loss.at_sources & matters).sum()), int(matters.sum())
        if not count or 2 * count < total or not self.is_searched:
            return []
        cut = "This answer merely cuts sources themselves off"
        if count < total:
            verb = "cuts" if count == 1 else "cut"
            cut = f"Of these {self.noun}s, {count:,} merely {verb} a source off"
        advice = f"If the {self.noun}s at the sources are well guarded, give them as"
        return [f"{cut}. {advice} {option('protected')}."]

    @property
    def findings(self) -> list[str]:
        return [*self.lead, *self._matters_most, *self.protection, *self._remarks]

    def summary(self) -> list[str]:
        lines = [f"Sources: {self._who(self._sources)}."]
        if self.formulation.cost:
            lines.append(
                f"Cost: {shown(self._exact['cost'])} (budget {shown(self.formulation.limit)})"
            )
        return [*lines, *self._remarks, "This is connectivity, not hydraulics or power flow."]

    def further_tables(self) -> Tables:
        tables, weight = super().further_tables(), self.formulation.weight
        for title, own in [
            ("Cut off", self._loss.cut_off),
            ("Never supplied", self._loss.never_supplied),
        ]:
            rows = [(v, weight.total([v])) if weight else (v,) for v in own.tolist()]
            tables[title] = "node", [self._unit] if weight else [], rows
        return tables

    def fields(self) -> dict[str, Any]:
        loss, labels = self._loss, self.graph.labels
        nodes = {"sources": self._sources, "cut_off": loss.cut_off}
        nodes["never_supplied_nodes"] = loss.never_supplied
        listed = {name: [labels[node] for node in own.tolist()] for name, own in nodes.items()}
        return super().fields() | {"supplied_before": loss.before} | listed

    @cached_property
    def _states(self) -> list[str]:
        """For each node: whether it is a source, supplied, cut off, or was never supplied."""
        states = np.full(self.graph.node_count, SUPPLIED, object)
        states[self._loss.cut_off], states[self._loss.never_supplied] = CUT_OFF, NEVER_SUPPLIED
        states[self._sources] = SOURCE
        return states.tolist()

    def marks(self) -> Marks:
        of_candidates, of_nodes = super().marks()
        roles = [REMAINING] * len(self._states) if self.formulation.delete else of_candidates[ROLE]
        roles = [s if s == SOURCE else role for s, role in zip(self._states, roles, strict=True)]
        return Marks(of_candidates, of_nodes | {ROLE: roles, "supply": self._states})

    @property
    def captions(self) -> list[str]:
        loss = self._loss
        return [f"{self._amount(loss.before)} supplied", f"{self._amount(loss.lost)} cut off"]

    def _scene(self) -> Scene:
        return Scene(self._residual, self._states)


def view_of(answer: SolveAnswer) -> SolutionView:
    return SupplyView(answer) if answer.loss else SolutionView(answer)
