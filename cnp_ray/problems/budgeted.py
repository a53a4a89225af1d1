"""What the problems share whose solutions have k nodes, or keep to a budget."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cnp_ray._support.checks import resolve_k
from cnp_ray._support.errors import InputError, option
from cnp_ray._support.exact import shown
from cnp_ray.graph.model import Graph, Nodes
from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.problems.formulation import Formulation, SetFormulation, Statement
from cnp_ray.problems.registry import problem_type


class BudgetedFormulation(SetFormulation):
    """`limit` is k, or with costs the budget. A solution with fewer than k nodes is filled up."""

    @classmethod
    def stated(cls, statement: Statement) -> Formulation:
        noun = statement.elements.noun
        cost = statement.fields.get("cost")
        if statement.limit_name is None:
            raise InputError(cls.asking_for_limit(noun, has_cost=cost is not None))
        if statement.limit_name == "k":
            k = resolve_k(statement.limit, len(statement.elements), statement.graph_name, noun)
            return cls(k, **statement.fields)
        if cost is None:
            raise InputError(
                f"{option('budget')} needs {option('cost')}, to say what each {noun} costs."
            )
        budget, _ = statement.amount_or_share(cost.total())
        return cls(budget, **statement.fields)

    @classmethod
    def asking_for_limit(cls, noun: str, has_cost: bool) -> str:
        """The error message for a user who has given no limit."""
        if has_cost:
            return (
                f"With {option('cost')}, give a {option('budget')}, as in {option('budget', '5%')}."
            )
        if problem_type(cls.kind).takes("budget"):
            return f"{how_many(noun)}, or give {option('cost')} and {option('budget')}."
        return f"{how_many(noun)}."

    @property
    def limit_name(self) -> str:
        return "budget" if self.cost else "k"

    def budget_left(self, graph: Graph, solution: ArrayLike = ()) -> int:
        """What a solution leaves of k or the budget, in the units of `costs`."""
        costs = self.costs(graph)
        spent = costs.units[np.asarray(solution, np.int64)].sum()
        return costs.units_within(self.limit) - int(spent)

    def affordable(self, graph: Graph, solution: Nodes) -> NDArray[np.bool_]:
        return np.asarray(self.costs(graph).units <= self.budget_left(graph, solution), bool)

    def limit_violation(self, residual: ResidualGraph) -> str | None:
        spent = self.cost_of(residual)
        if spent <= self.limit:
            return None
        if self.cost:
            return f"costs {shown(spent)}, but the budget is {shown(self.limit)}"
        return f"has {spent} {self.noun}s, but k is {self.k}"

    def infeasibility(self, graph: Graph) -> str | None:
        allowed = self.deletable(graph).sum()
        if self.k is None or self.k <= allowed:
            return None
        return f"k = {self.k}, but only {allowed} {self.noun}s may be deleted."

    def solution_from_order(self, graph: Graph, order: Nodes) -> Nodes:
        spent = np.cumsum(self.costs(graph).units[order])
        return order[spent <= self.budget_left(graph)]


def how_many(noun: str) -> str:
    """The beginning of a sentence that asks for k."""
    return f"Say how many {noun}s to delete, as in {option('k', 10)} or {option('k', '5%')}"
