"""The distance-based problem: leave the fewest pairs that are at most `hops` edges apart."""

from dataclasses import dataclass, field, replace
from typing import Protocol, Self, runtime_checkable

from cnp_ray._support.errors import InputError
from cnp_ray._support.exact import Number, shown
from cnp_ray._support.text import counted, duration
from cnp_ray.graph.model import Graph
from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.problems.formulation import Formulation, Statement
from cnp_ray.problems.pairs import FewestPairs, PairsFormulation


@runtime_checkable
class _CountsReinsertions(Protocol):
    """The search's residual graph. The plain one would need a whole count for each node."""

    def near_pairs_by_reinsertion(self) -> list[int]: ...


@dataclass(frozen=True, eq=False)
class FewestNearPairs(PairsFormulation):
    """Distances are those in the residual graph."""

    kind = "distance"
    is_slow_to_score = True

    hops: int = field(kw_only=True)

    @classmethod
    def stated(cls, statement: Statement) -> Formulation:
        largest = ResidualGraph(statement.elements.graph).sizes.max(initial=0)
        if statement.fields["hops"] < largest - 1 or statement.limit_name is None:
            return super().stated(statement)
        # No path has that many edges, so every connected pair counts: this is the classic problem.
        fields = {name: value for name, value in statement.fields.items() if name != "hops"}
        return FewestPairs.stated(statement._replace(fields=fields))

    @property
    def pairs_name(self) -> str:
        return f"pairs within {counted(self.hops, 'hop')}"

    def pairs(self, residual: ResidualGraph) -> Number:
        return residual.near_pairs(self.hops)

    def worths(self, residual: ResidualGraph) -> list[Number]:
        assert isinstance(residual, _CountsReinsertions)
        return list(residual.near_pairs_by_reinsertion())

    def outcome(self, objective: Number | float) -> str:
        return f"leaves {shown(objective)} {self.pairs_name}"

    def check_time(self, graph: Graph, t_max: float | None) -> None:
        if t_max is None:
            return
        if (needed := ResidualGraph(graph).count(self.hops).seconds()) > t_max / 2:
            raise InputError(
                f"One exact count of the {self.pairs_name} would take about {duration(needed)}. "
                f"An answer takes two, and t_max is {t_max:g} s: give more time, or fewer hops."
            )

    def warm_up_instance(self, node_count: int) -> Self:
        return replace(super().warm_up_instance(node_count), hops=3)
