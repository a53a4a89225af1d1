"""The answer of `solve`, for people."""

import itertools
import math
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from cnp_ray._support.exact import exact, plain, shown
from cnp_ray._support.text import counted
from cnp_ray.answers.result import Result
from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.outputs.view import View, share
from cnp_ray.problems.options import ProblemOptions
from cnp_ray.readers.node_lists import CRITICAL, PROTECTED, REMAINING, ROLE, WORTH
from cnp_ray.runner.work.plan import Plan

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SIZES_SHOWN = 12


class SolutionView(View):
    title = "Critical nodes"

    def __init__(self, plan: Plan, asked: ProblemOptions, result: Result) -> None:
        super().__init__(plan, asked)
        self._result, self._exact, self.interrupted = result, result._exact, result.interrupted
        self._nodes, self._worths, self._baselines = result._explanation
        self.caveat = "" if self._verdict else "This is the best answer found, with no proof."

    @property
    def _verdict(self) -> str | None:
        objective, bound = self._exact["objective"], self._result.lower_bound
        if self._result.optimal:
            return "This is optimal: no better answer exists."
        if not bound:
            return None if bound is None else "The proof found no lower bound above 0 in its time."
        percent = exact(math.ceil(Fraction(objective - bound, bound) * 10**4), 2)
        return f"This is at most {shown(percent)}% above the optimum, which is at least {bound:,}."

    @property
    def findings(self) -> list[str]:
        formulation, values = self.formulation, self._exact
        before, after = values["pairs_before"], values["pairs_after"]
        finding = f"Deleting {len(self._nodes):,} of the {counted(self.graph.node_count, 'node')}"
        finding += f", at a cost of {shown(values['cost'])}," * bool(formulation.cost)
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
        if self._worths[1:] and self._worths[0] > self._worths[1]:
            findings.append(f"The node that matters most is {self.graph.labels[self._nodes[0]]}.")
        findings += [self._verdict] if self._verdict else []
        return findings + [
            f"The usual rule, best-connected node first, {formulation.outcome(objective)}."
            for objective in self._baselines.values()
        ]

    @property
    def heading(self) -> str:
        order = f", by the {self.formulation.worth_name} if one alone is spared" * bool(
            self._worths
        )
        return f"Critical nodes (k = {len(self._nodes):,}){order}"

    @property
    def headers(self) -> dict[str, str]:
        return {WORTH: self.formulation.worth_name} | (
            {"cost": "cost"} if self.formulation.cost else {}
        )

    @property
    def row_count(self) -> int:
        return len(self._nodes)

    def rows(self, count: int | None = None) -> Iterator[tuple[Any, ...]]:
        nodes, cost = self._nodes[:count], self.formulation.cost
        labels = [self.graph.labels[node] for node in nodes]
        costs = [cost.values(cost.units[nodes])] if cost else []
        return zip(labels, self._worths or itertools.repeat(None), *costs, strict=False)

    def summary(self) -> list[str]:
        formulation, values, sizes = self.formulation, self._exact, self._result.component_sizes
        before, after = values["pairs_before"], values["pairs_after"]
        pairs = (
            f"{formulation.pairs_name.capitalize()}: {shown(before)} before, {shown(after)} after"
        )
        lines = [pairs + f" ({share(after, before)})" * bool(before)]

        def limited(line: str, limit_name: str, word: str) -> str:
            return line + f" ({word} {shown(formulation.limit)})" * (
                formulation.limit_name == limit_name
            )

        if formulation.cost:
            lines.append(limited(f"Cost: {shown(values['cost'])}", "budget", "budget"))
        if formulation.weight or formulation.limit_name == "max_component":
            word = "Heaviest" if formulation.weight else "Largest"
            largest = f"{word} component: {shown(values['largest_component'])}"
            lines.append(limited(largest, "max_component", "cap"))
        groups = [f"{size:,}" + f" (x{n:,})" * (n > 1) for size, n in Counter(sizes).items()]
        lines.append(
            f"Component sizes after ({counted(len(sizes), 'component')}): "
            + ", ".join(groups[:_SIZES_SHOWN] + ["..."] * bool(groups[_SIZES_SHOWN:]))
        )
        lines += [
            f"For comparison, {name} {formulation.outcome(objective)} under the same limit."
            for name, objective in self._baselines.items()
        ]
        return [*lines, self._verdict] if self._verdict else lines

    def fields(self) -> dict[str, Any]:
        result = self._result
        fields: dict[str, Any] = {"k": len(result.nodes), "objective": None, "nodes": result.nodes}
        fields |= {"pairs_before": None, "component_sizes": result.component_sizes}
        fields |= {"interrupted": result.interrupted, **self._exact}
        worth = {str(label): worth for label, worth, *_ in self.rows() if worth is not None}
        fields |= {"lower_bound": result.lower_bound, "optimal": result.optimal}
        return fields | {WORTH: worth, "baselines": self._baselines}

    @cached_property
    def _residual(self) -> ResidualGraph:
        return ResidualGraph(self.graph, self._nodes)

    def marks(self) -> dict[str, list[Any]]:
        roles = np.where(self.plan.problem(0).deletable, REMAINING, PROTECTED)
        roles[self._residual.deleted] = CRITICAL
        worth = dict(zip(self._nodes, map(plain, self._worths), strict=False))
        return {
            ROLE: roles.tolist(),
            "component": self._residual.numbers.tolist(),
            WORTH: list(map(worth.get, range(len(roles)))),
        }

    def figure(self) -> "Figure":
        from cnp_ray.outputs.picture import before_and_after

        before, after = (shown(self._exact[f"pairs_{time}"]) for time in ("before", "after"))
        titles = [f"Before: {before} {self.formulation.pairs_name}"]
        titles.append(f"After deleting {counted(len(self._nodes), 'node')}: {after}")
        figure, self.caption = before_and_after(self._residual, titles)
        return figure
