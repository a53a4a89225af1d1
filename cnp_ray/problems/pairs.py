"""The Critical Node Problem: leave the fewest connected pairs, by k deletions or on a budget."""

from typing import Any

import numpy as np

from cnp_ray._support.checks import resolve_k
from cnp_ray._support.errors import InputError, command, option
from cnp_ray._support.exact import Number, shown
from cnp_ray.graph.model import Graph, Nodes
from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.problems.formulation import Formulation, SetFormulation, amount_or_share
from cnp_ray.problems.options import ProblemOptions


class FewestPairs(SetFormulation):
    """`limit` is k, or with costs the budget."""

    kind = "pairs"

    @classmethod
    def stated(
        cls, options: ProblemOptions, graph: Graph, graph_name: str, **fields: Any
    ) -> Formulation:
        cost, budget, noun = options.get("cost"), options.get("budget"), graph._noun
        if budget is not None and cost is None:
            raise InputError(
                f"{option('budget')} needs {option('cost')}, to say what each {noun} costs."
            )
        if budget is not None:
            return cls(amount_or_share("budget", budget, cost.total())[0], **fields)
        if options.get("k") is not None:
            k = resolve_k(options.get("k"), len(graph._candidates), graph_name, noun)
            return cls(k, **fields)
        examples = f"as in {option('k', 10)} or {option('k', '5%')}"
        if "sources" in fields:  # neither a cap nor a ranking goes with them
            raise InputError(
                f"Say how many {noun}s to delete, {examples}, or give {option('cost')} and "
                f"{option('budget')}."
            )
        if cost is not None:
            raise InputError(
                f"With {option('cost')}, give a {option('budget')}, as in "
                f"{option('budget', '5%')}, or a {option('max_component')}."
            )
        raise InputError(
            f"Say how many {noun}s to delete, {examples}, "
            f"or give a {option('budget')} or a {option('max_component')}. If you do not know "
            f"how many, {command('rank')} orders all {noun}s and needs no number."
        )

    @property
    def limit_name(self) -> str:
        return "budget" if self.cost else "k"

    @property
    def objective_name(self) -> str:
        return self.pairs_name

    def objective(self, residual: ResidualGraph) -> Number:
        return self.pairs(residual)

    def limit_violation(self, residual: ResidualGraph) -> str | None:
        if (spent := self.cost_of(residual)) <= self.limit:
            return None
        if self.cost:
            return f"costs {shown(spent)}, but the budget is {shown(self.limit)}"
        return f"has {spent} {self.noun}s, but k is {self.k}"

    def infeasibility(self, graph: Graph) -> str | None:
        if (self.k or 0) <= (allowed := self.deletable(graph).sum()):
            return None
        return f"k = {self.k}, but only {allowed} {self.noun}s may be deleted."

    def solution_from_order(self, graph: Graph, order: Nodes) -> Nodes:
        if not self.cost:
            return order[: self.k]
        return order[np.cumsum(self.cost.units[order]) <= self.cost.units_within(self.limit)]

    def outcome(self, objective: Number | float) -> str:
        return f"leaves {shown(objective)} {'weighted pairs' if self.weight else 'pairs'}"
