"""What all problems have in common. The runner, the store and the reports know only this."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from cnp_ray._support.errors import InputError
from cnp_ray._support.exact import Number, as_text, exact
from cnp_ray.graph.elements import Elements
from cnp_ray.graph.model import Graph, Nodes, sorted_distinct
from cnp_ray.graph.residual import ResidualGraph, pairs_within
from cnp_ray.problems.known_options import Role, options_with
from cnp_ray.problems.node_values import NodeSet, NodeValues
from cnp_ray.problems.registry import ProblemType, problem_type

if TYPE_CHECKING:
    from cnp_ray.graph.forest import Forest

DIGEST_LENGTH = 12


class Statement(NamedTuple):
    """A user's options on one network, with all but the limit read and checked."""

    limit_name: str | None  # None if no limit was given
    limit: Any  # as it was given, such as "5%"
    fields: dict[str, Any]  # the other fields of the formulation
    elements: Elements
    graph_name: str  # for error messages

    def amount_or_share(self, whole: Number) -> tuple[Number, bool]:
        """The limit, given as a number or as a share of `whole`, and whether it was a share."""
        from cnp_ray.readers.nodes.numbers import BadValue, to_decimal  # slow to import, for Arrow

        given = self.limit
        is_share = isinstance(given, str) and given.strip().endswith("%")
        try:
            value = exact(to_decimal(given.strip()[:-1] if is_share else given))
        except BadValue as cause:
            raise InputError(
                f"{self.limit_name} {cause}. Give a number, or a share such as 5%."
            ) from None
        if not is_share:
            return value, False
        if value > 100:
            raise InputError(f"{self.limit_name} must be between 0% and 100%, not {given}.")
        return exact(value * whole, 2), True


class Effects(NamedTuple):
    """What a solution does, other than its objective. Names are those of the JSON output."""

    figures: Mapping[str, Number] = {}
    node_lists: Mapping[str, Nodes] = {}


@dataclass(frozen=True, eq=False)
class Formulation(ABC):
    """A problem on one graph: which solutions are feasible, and their exact objective.

    Each option of the registry other than the limit is a field of the same name. Two
    formulations are equal if their `options` are. With `delete`, the graph is a subdivision, and
    all nodes, costs and weights here are those of the subdivision.
    """

    kind: ClassVar[str]  # its key in the registry
    is_slow_to_score: ClassVar[bool] = False  # scoring takes more than one search of the graph

    limit: Number
    cost: NodeValues | None = None  # without them, every node costs 1
    weight: NodeValues | None = None  # without them, every node weighs 1
    protected: NodeSet | None = None  # nodes that no solution may delete
    delete: str | None = None  # "edges" if links are deleted
    first_link: int = 0  # then the nodes from this one on stand for the links

    @classmethod
    @abstractmethod
    def stated(cls, statement: Statement) -> "Formulation":
        """The formulation of a user's options."""

    @property
    @abstractmethod
    def limit_name(self) -> str:
        """The option that gives `limit`, such as "k"."""

    @property
    @abstractmethod
    def objective_name(self) -> str:
        """What the objective counts, such as "connected pairs"."""

    @abstractmethod
    def objective(self, residual: ResidualGraph) -> Number:
        """The exact value of the solution that leaves this residual graph.

        Lower is better, and it is never negative.
        """

    @abstractmethod
    def limit_violation(self, residual: ResidualGraph) -> str | None:
        """How a solution breaks the limit, if it does, in words that follow "the solution"."""

    @abstractmethod
    def infeasibility(self, graph: Graph) -> str | None:
        """Why the problem has no solution at all, if so, as a sentence."""

    @abstractmethod
    def outcome(self, objective: Number | float) -> str:
        """What a solution of this value does, such as "leaves 200 pairs"."""

    def violation(self, residual: ResidualGraph) -> str | None:
        """Why a solution is infeasible, if it is, in words that follow "the solution"."""
        if self.protected and not (kept := residual.survives[self.protected.nodes]).all():
            label = residual.graph.labels[self.protected.nodes[kept.argmin()]]
            return f"has the protected {self.noun} {label!r}"
        if residual.deleted.min(initial=self.first_link) < self.first_link:
            return "has a node, where only links may be deleted"
        return self.limit_violation(residual)

    def least_objective(self, graph: Graph) -> Number:
        """A value that no solution can be below, and that takes no search to know."""
        return 0

    def check_time(self, graph: Graph, t_max: float | None) -> None:  # noqa: B027
        """Refuse a t_max that is too short even to score a solution."""

    def canonical(self, nodes: Nodes) -> Nodes:
        """A solution in the form in which it is stored: sorted, and without repeats."""
        return sorted_distinct(nodes.astype(np.int64)).astype(np.int32)

    def warm_up_instance(self, node_count: int) -> Self:
        """A problem for a tiny graph of this size, whose search calls the same kernels.

        If links are deleted, two thirds of its nodes stand for them.
        """
        cost = self.cost and NodeValues.of([1] * node_count)
        first_link = node_count // 3 if self.delete else 0
        return replace(self, limit=3, cost=cost, weight=None, protected=None, first_link=first_link)

    @property
    def problem_type(self) -> ProblemType:
        """Its entry in the registry."""
        return problem_type(self.kind)

    # Measurements that several problems and the outputs use.

    @property
    def noun(self) -> str:
        """What a solution consists of."""
        return "link" if self.delete else "node"

    def deletable(self, graph: Graph) -> NDArray[np.bool_]:
        """For each node, whether a solution may delete it."""
        is_deletable = np.arange(graph.node_count) >= self.first_link
        if self.protected:
            is_deletable[self.protected.nodes] = False
        return is_deletable

    def network_size(self, graph: Graph) -> int:
        """The number of nodes in the user's network, without those that stand for links."""
        return self.first_link if self.delete else graph.node_count

    def costs(self, graph: Graph) -> NodeValues:
        """The user's costs, or else 1 for each node."""
        return self.cost or NodeValues(np.ones(graph.node_count, np.int64), 0)

    def has_weights(self) -> bool:
        """Whether some node may weigh other than 1. Those that stand for links weigh 0."""
        return bool(self.weight or self.delete)

    def weights(self, graph: Graph) -> NodeValues:
        """The user's weights, or else 1 for each of the network's own nodes."""
        if self.weight:
            return self.weight
        is_of_network = np.arange(graph.node_count) < self.network_size(graph)
        return NodeValues(is_of_network.astype(np.int64), 0)

    def cost_of(self, residual: ResidualGraph) -> Number:
        """The total cost of the deleted nodes, or without costs their number."""
        return self.cost.total(residual.deleted) if self.cost else len(residual.deleted)

    @property
    def pairs_name(self) -> str:
        return "weighted pairs" if self.weight else "connected pairs"

    def pairs(self, residual: ResidualGraph) -> Number:
        """The connected pairs, each counted by the product of its weights if there are any."""
        if self.has_weights():
            return self.weights(residual.graph).pairs(residual)
        return pairs_within(residual.sizes)

    def largest_component(self, residual: ResidualGraph) -> tuple[Number, int]:
        """The size or weight of the largest component, and one of its nodes."""
        sizes = residual.sizes
        if not len(sizes):
            return 0, 0
        weight = self.weights(residual.graph) if self.has_weights() else None
        totals = weight.by_component(residual) if weight else sizes
        place = totals.argmax()
        largest = weight.value(totals[place]) if weight else int(totals[place])
        return largest, int(residual.members[sizes[:place].sum()])

    def forest(self, residual: ResidualGraph) -> "Forest":
        """The elimination forest of deleting the solution's nodes in the order given."""
        return residual.forest(self.weights(residual.graph).units)

    # How a formulation is named and recorded.

    def fields_with(self, *roles: Role) -> dict[str, Any]:
        """The fields that are set and whose options have one of these roles, by name."""
        fields = {name: getattr(self, name, None) for name in options_with(*roles)}
        return {name: value for name, value in fields.items() if value is not None}

    @property
    def node_values(self) -> dict[str, NodeValues]:
        return self.fields_with(Role.NODE_VALUES)

    def columns(self, graph: Graph) -> dict[str, list[str]]:
        """The node values and node sets as text for each node, as a folder stores them."""
        columns = {name: values.texts() for name, values in self.node_values.items()}
        for name, node_set in self.fields_with(Role.NODE_SET).items():
            columns[name] = np.where(node_set.flags(graph), "1", "0").tolist()
        return columns

    @property
    def k(self) -> int | None:
        """The number of nodes in every solution, if that is fixed."""
        return int(self.limit) if self.limit_name == "k" else None

    @cached_property
    def options(self) -> dict[str, str]:
        """The options as text, the limit first. A digest stands for node values or a node set."""
        options = {self.limit_name: as_text(self.limit)}
        for name, value in self.fields_with(*set(Role) - {Role.LIMIT}).items():
            has_digest = isinstance(value, NodeValues | NodeSet)
            options[name] = value.digest[:DIGEST_LENGTH] if has_digest else str(value)
        return options

    @property
    def is_classic(self) -> bool:
        """Whether this is the classic Critical Node Problem: k nodes, and no other option."""
        return list(self.options) == ["k"]

    @property
    def title(self) -> str:
        """The options in one line, as in "budget=50, cost=e554ffd72b96"."""
        return ", ".join(f"{name}={text}" for name, text in self.options.items())

    @property
    def brief(self) -> str:
        """The title without its digests, as in "budget=50, costs"."""
        names = {name: f"{name}s" for name in self.node_values}
        names |= {name: name for name in self.fields_with(Role.NODE_SET)}
        return ", ".join(names.get(name, f"{name}={text}") for name, text in self.options.items())

    @property
    def sweep_suffix(self) -> str:
        """What follows a graph's name to tell the instances of a sweep apart, as in "@k50"."""
        return f"@{self.limit_name}{as_text(self.limit)}"

    @property
    def family(self) -> tuple[object, ...]:
        """A key that is equal for formulations that differ only in the value of their limit."""
        return self.limit_name, *list(self.options.items())[1:]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Formulation) and self.options == other.options

    def __hash__(self) -> int:
        return hash(self.title)


class SetFormulation(Formulation):
    """A problem whose solution is a set of nodes, not an order. `solve` explains such solutions."""

    @abstractmethod
    def solution_from_order(self, graph: Graph, order: Nodes) -> Nodes:
        """The solution that deleting nodes in this order gives, as far as the limit calls for."""

    def affordable(self, graph: Graph, solution: Nodes) -> NDArray[np.bool_]:
        """For each node, whether the limit would allow deleting it as well as these."""
        return np.ones(graph.node_count, bool)

    # A problem that does not override these has answers without them.

    @property
    def worth_name(self) -> str | None:
        """What `worths` counts."""
        return None

    def worths(self, residual: ResidualGraph) -> list[Number]:
        """For each deleted node, a measure of what reinserting it alone would undo."""
        return []

    def effects(self, intact: ResidualGraph, residual: ResidualGraph, objective: Number) -> Effects:
        """What else an answer says of a solution. Its `objective` need not be counted again."""
        return Effects()
