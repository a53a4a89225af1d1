"""The answer of `rank`, for people."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from cnp_ray._support.errors import command
from cnp_ray._support.exact import shown
from cnp_ray._support.text import counted
from cnp_ray.answers.ranking import RankAnswer
from cnp_ray.graph.model import Nodes
from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.outputs.drawing.scene import Scene
from cnp_ray.outputs.views.base import Marks, Picture, View, share
from cnp_ray.outputs.views.pairs import pairs_terms
from cnp_ray.problems.ranking import SmallestArea
from cnp_ray.readers.nodes.marks import PROTECTED, RANK, RANKED, ROLE

_RULES = {
    "node": "Degree takes the nodes with most neighbours first, adaptive degree counts these anew "
    "after each deletion, and betweenness takes those on most shortest paths.",
    "link": "Degree product takes the links between the best-connected nodes first, and edge "
    "betweenness those on most shortest paths.",
}


class OrderView(View):
    is_order = True

    def __init__(self, answer: RankAnswer) -> None:
        super().__init__(answer.job)
        assert isinstance(answer.job.formulation, SmallestArea)
        self.deletions = answer.order.nodes
        self.interrupted = answer.interrupted
        self._name = answer.job.formulation.curve_name
        self._curve = answer.exact_curve
        self._baselines = answer.baselines
        self._figures = answer.figures()
        self._area = self._figures["area"]
        self._areas = self._figures["baselines"]
        self._deletions_to = self._figures["deletions_to"]

    @property
    def caveat(self) -> str:
        return (
            f"The order serves all budgets at once. Its first k {self.noun}s may do worse than "
            f"what {command('solve')} finds for that k alone."
        )

    @property
    def terms(self) -> str:
        return pairs_terms(self.formulation)

    @property
    def title(self) -> str:
        return "An order of deletion"

    @property
    def findings(self) -> list[str]:
        best = min(self._areas, key=self._areas.__getitem__)
        return [
            self._main_finding(),
            f"On average over the whole order, {_percent(self._area)} is left. The best of the "
            f"usual orders ({best}) leaves {_percent(self._areas[best])}.",
            *self.protection,
        ]

    def _main_finding(self) -> str:
        reached = [(percent, count) for percent, count in self._deletions_to.items() if count]
        if not reached:
            listed = counted(self.row_count, f"listed {self.noun}")
            left = share(self._curve[-1], self._curve[0])
            return f"Deleting all {listed} leaves {left} of the {self._name}."
        percent, count = reached[0]
        whole = counted(len(self.elements), self.noun)
        sentences = [
            f"Deleting the first {count:,} of the {whole}{self._at_cost(count)} brings the "
            f"{self._name} down to {percent}% or less."
        ]
        for percent, count in reached[1:]:
            sentences.append(f"Reaching {percent}% takes {count:,}{self._at_cost(count)}.")
        return " ".join(sentences)

    def _at_cost(self, count: int) -> str:
        cost = self.formulation.cost
        return f" (cost {shown(cost.total(self.deletions[:count]))})" if cost else ""

    @property
    def heading(self) -> str:
        return f"Order of deletion, with the {self._name} left after each {self.noun}"

    @property
    def headers(self) -> dict[str, str]:
        spent = {"spent": "cost so far"} if self.formulation.cost else {}
        return {RANK: "rank", self._figures["measure"]: f"{self._name} left", **spent}

    @property
    def row_count(self) -> int:
        return len(self.deletions)

    def rows(self, count: int | None = None) -> Iterator[tuple[Any, ...]]:
        nodes = self.deletions[:count].tolist()
        cost = self.formulation.cost
        spent = [cost.values(np.cumsum(cost.units[self.deletions[:count]]))] if cost else []
        left = self._curve[1 : len(nodes) + 1]
        return zip(nodes, range(1, len(nodes) + 1), left, *spent, strict=True)

    def summary(self) -> list[str]:
        counts = [
            f"{percent}%: {'never' if count is None else f'{count:,}{self._at_cost(count)}'}"
            for percent, count in self._deletions_to.items()
        ]
        others = ", ".join(f"{name} {_percent(area)}" for name, area in self._areas.items())
        return [
            f"{self._name.capitalize()}: {shown(self._curve[0])} before",
            f"Deletions to reach {'; '.join(counts)}",
            f"Area under the curve: {_percent(self._area)} (lower is better)",
            f"For comparison: {others}",
            self.caveat,
        ]

    def fields(self) -> dict[str, Any]:
        return (
            self.elements.listed_for_file(self.deletions) | self._figures | {"curve": self._curve}
        )

    def marks(self) -> Marks:
        place = {node: place for place, node in enumerate(self.deletions.tolist(), 1)}
        ranks = list(map(place.get, range(self.graph.node_count)))
        return Marks({ROLE: [RANKED if rank else PROTECTED for rank in ranks], RANK: ranks}, {})

    @property
    def captions(self) -> list[str]:
        left = {value: share(value, self._curve[0]) for value in set(self._curve)}
        return [f"{left[value]} of the {self._name} left" for value in self._curve]

    @property
    def last_step(self) -> int:
        reached = self._deletions_to[1]
        return super().last_step if reached is None else min(super().last_step, max(reached, 200))

    def _scene(self) -> Scene:
        """The order up to the point where half of the measure is left."""
        first = self.deletions[: self._deletions_to[50]]
        return Scene(self.elements, ResidualGraph(self.graph, first))

    def draw(self) -> Picture:
        from cnp_ray.outputs.drawing.curves import Curve, curves_figure

        cost = self.formulation.cost

        def curve(name: str, area: float, order: Nodes, left: Any) -> Curve:
            spent = (
                cost.units[order].astype(float) / 10**cost.places if cost else np.ones(len(order))
            )
            left = np.asarray(left, float)
            title = f"{name}: area {_percent(area)}"
            return Curve(title, np.append(0, np.cumsum(spent)), 100 * left / (left[0] or 1))

        curves = [curve("this order", self._area, self.deletions, self._curve)]
        curves += [
            curve(name, float(o.area), o.nodes, o.curve) for name, o in self._baselines.items()
        ]
        caption = f"What is left as {self.noun}s are deleted; lower is better. {_RULES[self.noun]}"
        across = f"cost of the deleted {self.noun}s" if cost else f"{self.noun}s deleted"
        return Picture(curves_figure(curves, across, f"{self._name} left, in %"), caption)


def _percent(area: float) -> str:
    return share(area, 1)
