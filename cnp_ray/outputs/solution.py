"""The answer of `solve` or `evaluate`, for people."""

import itertools
import math
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from cnp_ray._support.exact import Number, exact, plain, shown
from cnp_ray._support.text import counted, printable
from cnp_ray.answers.measuring import SolveAnswer
from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.outputs import cautions
from cnp_ray.outputs.drawing.scene import Scene
from cnp_ray.outputs.view import Marks, Picture, Tables, View, share
from cnp_ray.problems.formulation import SetFormulation
from cnp_ray.readers.nodes.marks import CRITICAL, PROTECTED, REMAINING, ROLE, WORTH

_SIZES_SHOWN, _SWAPS_SHOWN = 12, 5
_RULES = {"node": "best-connected node first", "link": "links on most shortest paths first"}


class SolutionView(View):
    def __init__(self, answer: SolveAnswer) -> None:
        super().__init__(answer.job)
        assert isinstance(answer.job.formulation, SetFormulation)
        self._worth_name = answer.job.formulation.worth_name
        self._exact = answer.exact
        self._solution, self._bound = answer.found.nodes, answer.bound
        self._nodes, self._worths, self._baselines, _ = answer.explanation
        self._answer, self.is_searched = answer, bool(answer.found.trajectory)
        self.deletions = np.array(self._nodes, np.int64)
        self.interrupted = answer.found.interrupted
        self.caveat = "" if self._verdict else "This is the best answer found, with no proof."
        if not self.is_searched:
            self.caveat = f"These {self.noun}s were given, and others may do more harm."

    @property
    def title(self) -> str:
        return f"{'Critical' if self.is_searched else 'Removed'} {self.noun}s"

    @property
    def _verdict(self) -> str | None:
        scope = f" that spares the protected {self.noun}s" if self.protected else ""
        if self._answer.optimal:
            return f"This is optimal: no better answer exists{scope}."
        if self._bound:
            return self._gap(self._bound, scope)
        return (
            None if self._bound is None else "The proof found no lower bound above 0 in its time."
        )

    def _gap(self, bound: Number, scope: str) -> str:
        percent = exact(math.ceil(Fraction(self._exact["objective"] - bound) / bound * 10**4), 2)
        gap = f"at most {shown(percent)}% above the optimum{scope}"
        return f"This is {gap}, which is at least {shown(bound)}."

    @property
    def _deleting(self) -> str:
        """The subject of the main finding."""
        whole = counted(len(self.graph._candidates), self.noun)
        cost = f", at a cost of {shown(self._exact['cost'])}," if self.formulation.cost else ""
        return f"Deleting {len(self._nodes):,} of the {whole}{cost}"

    @cached_property
    def _unbroken(self) -> list[str]:
        return list(filter(None, [cautions.unbroken(self._answer, self._residual)]))

    @property
    def _matters_most(self) -> list[str]:
        return self._unbroken or list(filter(None, [cautions.most_worth(self._answer)]))

    @property
    def _about_given(self) -> list[str]:
        return cautions.about_given(self._answer, self.named)

    @property
    def _swaps_title(self) -> str:
        return f"Best substitutes, with the change in {self.formulation.objective_name}"

    def appendix(self, is_whole: bool) -> list[str]:
        rows = cautions.swaps(self._answer)[: None if is_whole else _SWAPS_SHOWN]
        lines = [
            f"  for {printable(self.graph._shown(node))}: {other}{change and f' ({change})'}"
            for node, other, change in rows
        ]
        return [f"{self._swaps_title}:", *lines] if lines else []

    def further_tables(self) -> Tables:
        return {
            self._swaps_title: (
                self.noun,
                ["substitute", "change"],
                list(cautions.swaps(self._answer)),
            )
        }

    @property
    def findings(self) -> list[str]:
        formulation, values, finding = self.formulation, self._exact, self._deleting
        before, after = values["pairs_before"], values["pairs_after"]
        if formulation.limit_name == "max_component":
            largest = shown(values["largest_component"])
            size = (
                f"a weight of {largest}"
                if formulation.weight
                else counted(int(values["largest_component"]), "node")
            )
            finding += f" breaks the network into pieces of at most {size}, and"
        finding += f" leaves {share(after, before)} of the {formulation.pairs_name}"
        findings = [f"{finding}: {shown(after)} of {shown(before)}."]
        findings += self._matters_most + self.protection + self._about_given
        findings += [self._verdict] if self._verdict else []
        return findings + [
            f"The usual rule, {_RULES[self.noun]}, {formulation.outcome(objective)}."
            for objective in self._baselines.values()
        ]

    @property
    def heading(self) -> str:
        order = f", by the {self._worth_name} if one alone is spared" if self._worths else ""
        return f"{self.title} (k = {len(self._nodes):,}){order}"

    @property
    def headers(self) -> dict[str, str]:
        return {WORTH: self._worth_name} | ({"cost": "cost"} if self.formulation.cost else {})

    @property
    def row_count(self) -> int:
        return len(self._nodes)

    def rows(self, count: int | None = None) -> Iterator[tuple[Any, ...]]:
        nodes, cost = self._nodes[:count], self.formulation.cost
        costs = [cost.values(cost.units[nodes])] if cost else []
        return zip(nodes, self._worths or itertools.repeat(None), *costs, strict=False)

    def summary(self) -> list[str]:
        formulation, values, sizes = self.formulation, self._exact, self._answer.component_sizes
        before, after = values["pairs_before"], values["pairs_after"]
        pairs = (
            f"{formulation.pairs_name.capitalize()}: {shown(before)} before, {shown(after)} after"
        )
        lines = [f"{pairs} ({share(after, before)})" if before else pairs]

        def limited(line: str, limit_name: str, word: str) -> str:
            is_limited = formulation.limit_name == limit_name
            return f"{line} ({word} {shown(formulation.limit)})" if is_limited else line

        if formulation.cost:
            lines.append(limited(f"Cost: {shown(values['cost'])}", "budget", "budget"))
        if formulation.weight or formulation.limit_name == "max_component":
            word = "Heaviest" if formulation.weight else "Largest"
            largest = f"{word} component: {shown(values['largest_component'])}"
            lines.append(limited(largest, "max_component", "cap"))
        groups = [f"{s:,} (x{n:,})" if n > 1 else f"{s:,}" for s, n in Counter(sizes).items()]
        if len(groups) > _SIZES_SHOWN:
            groups[_SIZES_SHOWN:] = ["..."]
        lines.append(
            f"Component sizes after ({counted(len(sizes), 'component')}): " + ", ".join(groups)
        )
        lines += [
            f"For comparison, {name} {formulation.outcome(objective)} under the same limit."
            for name, objective in self._baselines.items()
        ]
        lines += self._unbroken + self._about_given
        return [*lines, self._verdict] if self._verdict else lines

    def fields(self) -> dict[str, Any]:
        fields: dict[str, Any] = {"k": len(self._nodes), "objective": None}
        fields |= self.listing(self._solution)
        fields |= {"pairs_before": None, "component_sizes": self._answer.component_sizes}
        fields |= {"interrupted": self.interrupted, **self._exact}
        worth = {str(self.graph.labels[v]): own for v, own, *_ in self.rows() if own is not None}
        fields |= {"lower_bound": self._bound, "optimal": self._answer.optimal}
        return fields | {WORTH: worth, "baselines": self._baselines} | self._comparisons()

    def _comparisons(self) -> dict[str, Any]:
        """The JSON fields for the substitutes, and for the start if there was one."""
        graph, change = self.graph, self._answer.change
        swaps = {str(graph.labels[node]): swap for node, swap in self._answer.substitutes()}
        fields: dict[str, Any] = {"substitutes": swaps}
        if not self.is_searched:
            fields["violation"] = self._answer.violation
        for name in ("kept", "dropped", "added") if change else ():
            fields[name] = list(map(graph._reference, getattr(change, name).tolist()))
        return fields

    @cached_property
    def _residual(self) -> ResidualGraph:
        return ResidualGraph(self.graph, self._nodes)

    def marks(self) -> Marks:
        roles = np.where(self.formulation.deletable(self.graph), REMAINING, PROTECTED)
        roles[self._residual.deleted] = CRITICAL
        worth = dict(zip(self._nodes, map(plain, self._worths), strict=False))
        own = {ROLE: roles.tolist(), WORTH: list(map(worth.get, range(len(roles))))}
        return Marks(own, {"component": self._residual.numbers.tolist()})

    @property
    def captions(self) -> list[str]:
        name = self.formulation.pairs_name
        return [f"{shown(self._exact[f'pairs_{time}'])} {name}" for time in ("before", "after")]

    def _scene(self) -> Scene:
        return Scene(self._residual)

    def draw(self) -> Picture:
        from cnp_ray.outputs.drawing.picture import before_and_after

        (before, after), deleted = self.captions, counted(len(self._nodes), self.noun)
        titles = f"Before: {before}", f"After deleting {deleted}: {after}"
        return Picture(*before_and_after(self.scene, titles))
