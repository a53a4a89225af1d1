"""The answer of `solve` or `evaluate` for people, in words that suit any problem."""

import itertools
import math
from collections import Counter
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from cnp_ray._support.exact import Number, exact, plain, shown
from cnp_ray._support.text import counted, printable
from cnp_ray.answers.measuring import SolveAnswer
from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.outputs.drawing.scene import Scene
from cnp_ray.outputs.views import cautions
from cnp_ray.outputs.views.base import FurtherTable, Marks, Picture, View
from cnp_ray.problems.formulation import SetFormulation
from cnp_ray.readers.nodes.marks import CRITICAL, PROTECTED, REMAINING, ROLE, WORTH

_SIZES_SHOWN = 12
_SWAPS_SHOWN = 5


class SolutionView(View):
    """It takes its words from the formulation. A problem's own view overrides the public parts."""

    # A node stands out if its substitute would undo this share of its worth. More would make the
    # claim that one matters most rarer, and safer.
    least_lead = 0.1

    def __init__(self, answer: SolveAnswer) -> None:
        super().__init__(answer.job)
        assert isinstance(answer.job.formulation, SetFormulation)
        self.answer = answer
        self.exact = answer.exact
        self.explanation = answer.explanation
        self.worth_name = answer.job.formulation.worth_name
        self.deletions = np.array(answer.explanation.nodes, np.int64)
        self.residual = ResidualGraph(self.graph, self.deletions)
        self.is_searched = bool(answer.found.trajectory)
        self.interrupted = answer.found.interrupted

    # The parts that a problem's own view is likely to word otherwise.

    @property
    def main_finding(self) -> str:
        return f"{self.deleting} {self.formulation.outcome(self.exact['objective'])}."

    @property
    def main_figures(self) -> list[str]:
        """The first lines of the summary."""
        name = self.formulation.objective_name
        return [f"{name.capitalize()}: {shown(self.exact['objective'])}", *self.cost_line]

    @property
    def warnings(self) -> list[str]:
        """Sentences which say that the answer matters less than it may seem."""
        return []

    @property
    def captions(self) -> list[str]:
        after = f"{shown(self.exact['objective'])} {self.formulation.objective_name}"
        return ["the intact network", after]

    def gap(self, bound: Number, scope: str) -> str:
        """What a lower bound says of the answer."""
        percent = exact(math.ceil(Fraction(self.exact["objective"] - bound) / bound * 10**4), 2)
        gap = f"at most {shown(percent)}% above the optimum{scope}"
        return f"This is {gap}, which is at least {shown(bound)}."

    # Sentences for any view to use. Each list has one, or is empty.

    @property
    def deleting(self) -> str:
        """The subject of the main finding."""
        subject = f"Deleting {self.row_count:,} of the {counted(len(self.elements), self.noun)}"
        if self.formulation.cost:
            return f"{subject}, at a cost of {shown(self.exact['cost'])},"
        return subject

    @property
    def cost_line(self) -> list[str]:
        if not self.formulation.cost:
            return []
        line = f"Cost: {shown(self.exact['cost'])}"
        if self.formulation.limit_name == "budget":
            line += f" (budget {shown(self.formulation.limit)})"
        return [line]

    @property
    def verdict(self) -> list[str]:
        """What is proven about the answer."""
        scope = f" that spares the protected {self.noun}s" if self.protected else ""
        if self.answer.optimal:
            return [f"This is optimal: no better answer exists{scope}."]
        if self.answer.bound is None:
            return []
        if self.answer.bound:
            return [self.gap(self.answer.bound, scope)]
        return ["The proof found no lower bound above 0 in its time."]

    @property
    def matters_most(self) -> list[str]:
        return self.warnings or cautions.most_worth(self.answer, self.least_lead)

    @property
    def about_given(self) -> list[str]:
        return cautions.about_given(self.answer, self.named)

    # What the outputs ask of a view.

    @property
    def title(self) -> str:
        return f"Critical {self.noun}s" if self.is_searched else f"Removed {self.noun}s"

    @property
    def caveat(self) -> str:
        if not self.is_searched:
            return f"These {self.noun}s were given, and others may do more harm."
        return "" if self.verdict else "This is the best answer found, with no proof."

    @property
    def findings(self) -> list[str]:
        comparisons = [
            f"The usual rule, {baseline.rule}, {self.formulation.outcome(objective)}."
            for baseline, objective in self.explanation.baselines.items()
        ]
        return [
            self.main_finding,
            *self.matters_most,
            *self.protection,
            *self.about_given,
            *self.verdict,
            *comparisons,
        ]

    def summary(self) -> list[str]:
        comparisons = [
            f"For comparison, {name} {self.formulation.outcome(objective)} under the same limit."
            for name, objective in self.explanation.baselines_by_name.items()
        ]
        return [
            *self.main_figures,
            self._component_sizes(),
            *comparisons,
            *self.warnings,
            *self.about_given,
            *self.verdict,
        ]

    def _component_sizes(self) -> str:
        sizes = self.answer.component_sizes
        groups = [
            f"{size:,} (x{count:,})" if count > 1 else f"{size:,}"
            for size, count in Counter(sizes).items()
        ]
        if len(groups) > _SIZES_SHOWN:
            groups[_SIZES_SHOWN:] = ["..."]
        return f"Component sizes after ({counted(len(sizes), 'component')}): {', '.join(groups)}"

    @property
    def heading(self) -> str:
        heading = f"{self.title} (k = {self.row_count:,})"
        if self.explanation.worths:
            return f"{heading}, by the {self.worth_name} if one alone is spared"
        return heading

    @property
    def headers(self) -> dict[str, str]:
        headers = {WORTH: self.worth_name} if self.worth_name else {}
        if self.formulation.cost:
            headers["cost"] = "cost"
        return headers

    @property
    def row_count(self) -> int:
        return len(self.deletions)

    def rows(self, count: int | None = None) -> Iterator[tuple[Any, ...]]:
        nodes = self.explanation.nodes[:count]
        columns: list[Iterable[Any]] = [nodes]
        if self.worth_name:
            columns.append(self.explanation.worths or itertools.repeat(None))
        if cost := self.formulation.cost:
            columns.append(cost.values(cost.units[nodes]))
        return zip(*columns, strict=False)

    def table(self) -> list[list[Any]]:
        """A file has a column of worths even if it is empty, as readers know an answer by it."""
        table = super().table()
        if not self.worth_name:
            place = len(self.elements.columns)
            table[0].insert(place, WORTH)
            for row in table[1:]:
                row.insert(place, None)
        return table

    @property
    def _swaps_title(self) -> str:
        return f"Best substitutes, with the change in {self.formulation.objective_name}"

    def appendix(self, is_whole: bool) -> list[str]:
        lines = []
        for node, other, change in cautions.swaps(self.answer)[
            : None if is_whole else _SWAPS_SHOWN
        ]:
            line = f"  for {printable(self.elements.shown(node))}: {other}"
            lines.append(f"{line} ({change})" if change else line)
        return [f"{self._swaps_title}:", *lines] if lines else []

    def further_tables(self) -> list[FurtherTable]:
        rows = cautions.swaps(self.answer)
        return [FurtherTable(self._swaps_title, self.noun, ["substitute", "change"], rows)]

    def fields(self) -> dict[str, Any]:
        answer = self.answer
        labels = self.graph.labels
        worths = zip(self.explanation.nodes, self.explanation.worths, strict=False)
        fields = {
            "k": self.row_count,
            "objective": self.exact["objective"],
            **self.elements.listed_for_file(answer.found.nodes),
            "component_sizes": answer.component_sizes,
            "interrupted": self.interrupted,
            **self.exact,
            "lower_bound": answer.bound,
            "optimal": answer.optimal,
            WORTH: {str(labels[node]): worth for node, worth in worths},
            "baselines": self.explanation.baselines_by_name,
            "substitutes": {str(labels[node]): swap for node, swap in answer.substitutes()},
        }
        if not self.is_searched:
            fields["violation"] = answer.violation
        if answer.change:
            for name in ("kept", "dropped", "added"):
                changed = getattr(answer.change, name).tolist()
                fields[name] = list(map(self.elements.reference, changed))
        for name, nodes in answer.node_lists.items():
            fields[name] = [labels[node] for node in nodes.tolist()]
        return fields

    def marks(self) -> Marks:
        roles = np.where(self.formulation.deletable(self.graph), REMAINING, PROTECTED)
        roles[self.deletions] = CRITICAL
        of_elements = {ROLE: roles.tolist()}
        if self.worth_name:
            worths = map(plain, self.explanation.worths)
            worth_of = dict(zip(self.explanation.nodes, worths, strict=False))
            of_elements[WORTH] = list(map(worth_of.get, range(len(roles))))
        components = self.residual.numbers(self.network.node_count)
        return Marks(of_elements, {"component": components.tolist()})

    def _scene(self) -> Scene:
        return Scene(self.elements, self.residual)

    def draw(self) -> Picture:
        from cnp_ray.outputs.drawing.picture import before_and_after

        before, after = self.captions
        titles = (
            f"Before: {before}",
            f"After deleting {counted(self.row_count, self.noun)}: {after}",
        )
        return Picture(*before_and_after(self.scene, titles))
