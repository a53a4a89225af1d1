"""The answer of `rank`, for people."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from cnp_ray._support.exact import shown
from cnp_ray._support.text import counted
from cnp_ray.answers.ranking import RankAnswer
from cnp_ray.graph.model import Nodes
from cnp_ray.outputs.view import Marks, Picture, View, share
from cnp_ray.problems.ranking import SmallestArea
from cnp_ray.readers.nodes.marks import PROTECTED, RANK, RANKED, ROLE

_RULES = {
    "node": "Degree takes the nodes with most neighbours first, adaptive degree counts these anew "
    "after each deletion, and betweenness takes those on most shortest paths.",
    "link": "Degree product takes the links between the best-connected nodes first, and edge "
    "betweenness those on most shortest paths.",
}


class OrderView(View):
    def __init__(self, answer: RankAnswer) -> None:
        super().__init__(answer.job)
        assert isinstance(answer.job.formulation, SmallestArea)
        self._name, self._curve = answer.job.formulation.curve_name, answer.exact_curve
        self._ranking, self.interrupted = answer.ranking, answer.ranking.interrupted
        self._order, self._baselines = answer.order.nodes, answer.baselines
        self.caveat = (
            f"The order serves all budgets at once. Its first k {self.noun}s may do worse than "
            "what `cnp-ray solve` finds for that k alone."
        )

    @property
    def title(self) -> str:
        return "An order of deletion"

    @property
    def findings(self) -> list[str]:
        ranking, whole = self._ranking, counted(len(self.graph._candidates), self.noun)
        reached = [(percent, count) for percent, count in ranking.deletions_to.items() if count]
        finding = (
            f"Deleting all {counted(self.row_count, f'listed {self.noun}')} leaves "
            f"{share(self._curve[-1], self._curve[0])} of the {self._name}"
        )
        if reached:
            (percent, count), *later = reached
            finding = (
                f"Deleting the first {count:,} of the {whole}{self._at_cost(count)} brings the "
                f"{self._name} down to {percent}% or less"
            )
            finding += "".join(f". Reaching {p}% takes {n:,}{self._at_cost(n)}" for p, n in later)
        best = min(ranking.baselines, key=ranking.baselines.__getitem__)
        return [
            f"{finding}.",
            f"On average over the whole order, {_percent(ranking.area)} is left. The best of the "
            f"usual orders ({best}) leaves {_percent(ranking.baselines[best])}.",
            *self.protection,
        ]

    def _at_cost(self, count: int) -> str:
        cost = self.formulation.cost
        return f" (cost {shown(cost.total(self._order[:count]))})" if cost else ""

    @property
    def heading(self) -> str:
        return f"Order of deletion, with the {self._name} left after each {self.noun}"

    @property
    def headers(self) -> dict[str, str]:
        spent = {"spent": "cost so far"} if self.formulation.cost else {}
        return {RANK: "rank", self._ranking.measure: f"{self._name} left", **spent}

    @property
    def row_count(self) -> int:
        return len(self._order)

    def rows(self, count: int | None = None) -> Iterator[tuple[Any, ...]]:
        nodes, cost = self._order[:count].tolist(), self.formulation.cost
        spent = [cost.values(np.cumsum(cost.units[self._order[:count]]))] if cost else []
        left = self._curve[1 : len(nodes) + 1]
        return zip(nodes, range(1, len(nodes) + 1), left, *spent, strict=True)

    def summary(self) -> list[str]:
        ranking = self._ranking
        counts = [
            f"{percent}%: {'never' if count is None else f'{count:,}{self._at_cost(count)}'}"
            for percent, count in ranking.deletions_to.items()
        ]
        others = ", ".join(f"{name} {_percent(area)}" for name, area in ranking.baselines.items())
        return [
            f"{self._name.capitalize()}: {shown(self._curve[0])} before",
            f"Deletions to reach {'; '.join(counts)}",
            f"Area under the curve: {_percent(ranking.area)} (lower is better)",
            f"For comparison: {others}",
            self.caveat,
        ]

    def fields(self) -> dict[str, Any]:
        names = "area", "baselines", "measure", "deletions_to", "interrupted"
        figures = {name: getattr(self._ranking, name) for name in names}
        return self.listing(self._order) | figures | {"curve": self._curve}

    def marks(self) -> Marks:
        place = {node: place for place, node in enumerate(self._order.tolist(), 1)}
        ranks = list(map(place.get, range(self.graph.node_count)))
        return Marks({ROLE: [RANKED if rank else PROTECTED for rank in ranks], RANK: ranks}, {})

    def _draw(self) -> Picture:
        from cnp_ray.outputs.curves import Curve, curves_figure

        ranking, cost = self._ranking, self.formulation.cost

        def curve(name: str, area: float, order: Nodes, left: Any) -> Curve:
            spent = (
                cost.units[order].astype(float) / 10**cost.places if cost else np.ones(len(order))
            )
            left = np.asarray(left, float)
            title = f"{name}: area {_percent(area)}"
            return Curve(title, np.append(0, np.cumsum(spent)), 100 * left / (left[0] or 1))

        curves = [curve("this order", ranking.area, self._order, ranking.curve)]
        curves += [
            curve(name, float(o.area), o.nodes, o.curve) for name, o in self._baselines.items()
        ]
        caption = f"What is left as {self.noun}s are deleted; lower is better. {_RULES[self.noun]}"
        across = f"cost of the deleted {self.noun}s" if cost else f"{self.noun}s deleted"
        return Picture(curves_figure(curves, across, f"{self._name} left, in %"), caption)


def _percent(area: float) -> str:
    return share(area, 1)
