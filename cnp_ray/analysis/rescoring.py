"""Every problem once more, with NetworkX and decimals. It shares no code with the search."""

import contextlib
import decimal
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

import networkx as nx

from cnp_ray.graph.model import Graph

_EXACT = decimal.Context(prec=2000, traps=[decimal.Inexact, decimal.InvalidOperation])


class Scorer:
    """`options` is a question's statement, and `node_values` what its digests stand for."""

    def __init__(
        self, graph: Graph, options: Mapping[str, str], node_values: Mapping[str, Sequence[str]]
    ) -> None:
        labels = [str(label) for label in graph.labels]
        self.network, self._options = nx.Graph(), options
        self.network.add_nodes_from(labels)
        self.network.add_edges_from((labels[u], labels[v]) for u, v in graph.edges().tolist())
        self._counted: dict[frozenset[str], int] = {}  # many runs end alike, and these are slow
        self._node_values = {
            name: dict(zip(labels, map(Decimal, texts), strict=True))
            for name, texts in node_values.items()
        }

    def faults(self, nodes: Sequence[str], objective: str | None) -> Iterator[str]:
        if "k" in self._options and len(nodes) != int(self._options["k"]):
            yield f"the solution has {len(nodes)} nodes, but k is {self._options['k']}"
        yield from self.listing_faults(nodes)
        if not all(node in self.network for node in nodes):
            return
        found, words, violations = self.scored(nodes)
        yield from (f"the solution {violation}" for violation in violations)
        # A value with more digits than a float holds may have been passed on as one.
        if (
            objective is not None
            and Decimal(objective) != found
            and not (found != int(found) and objective == repr(float(found)))
        ):
            yield f"the objective is given as {objective}, but the solution {words}"

    def listing_faults(self, nodes: Sequence[str]) -> Iterator[str]:
        if repeated := [node for node, uses in Counter(nodes).items() if uses > 1]:
            yield f"node {repeated[0]!r} is listed twice"
        if unknown := [node for node in nodes if node not in self.network]:
            yield f"{unknown[0]!r} is not a node of the graph"

    def scored(self, nodes: Sequence[str]) -> tuple[Decimal, str, list[str]]:
        """The objective, the same in words, and the limits that are broken."""
        with decimal.localcontext(_EXACT):
            cost, violations = self._total("cost", nodes), []
            if (budget := self._options.get("budget")) and cost > Decimal(budget):
                violations.append(f"costs {_text(cost)}, but the budget is {budget}")
            if cap := self._options.get("max_component"):
                largest = max(
                    (self._total("weight", c) for c in self._components(nodes)), default=0
                )
                if largest > Decimal(cap):
                    violations.append(
                        f"leaves a component of {_text(largest)}, but the cap is {cap}"
                    )
                return cost, f"costs {_text(cost)}, under a cap of {cap}", violations
            if hops := self._options.get("hops"):
                pairs = Decimal(self._near_pairs(nodes, int(hops)))
                return pairs, f"leaves {pairs} pairs within {hops} hops", violations
            pairs = Decimal(sum(map(self._pairs, self._components(nodes))))
            return pairs, f"leaves {_text(pairs)} pairs", violations

    def area(self, order: Sequence[str], measure: str) -> Decimal:
        """Under the curve of this order, to 30 digits. The nodes that it leaves out stay."""
        parts, size, listed = nx.utils.UnionFind(), dict[str, Decimal](), set(order)
        with decimal.localcontext(_EXACT):
            left, area = dict.fromkeys(("pairs", "largest"), Decimal(0)), Decimal(0)
            for node in [*(self.network.nodes - listed), *reversed(order)]:
                area += self._total("cost", [node]) * left[measure] * (node in listed)
                joined = self._total("weight", [node])
                for part in {parts[other] for other in self.network[node] if other in size}:
                    left["pairs"] += joined * size[part]
                    joined += size[part]
                    parts.union(node, part)
                size[node] = size[parts[node]] = joined
                left["largest"] = max(left["largest"], joined)
            whole = self._total("cost", order) * left[measure]
        return decimal.Context(prec=30).divide(area, whole or 1)

    @contextlib.contextmanager
    def _isolating(self, nodes: Sequence[str]) -> Iterator[nx.Graph]:
        edges = list(self.network.edges(nodes))
        self.network.remove_edges_from(edges)  # far quicker than a copy or a filtered view
        yield self.network
        self.network.add_edges_from(edges)

    def _near_pairs(self, nodes: Sequence[str], hops: int) -> int:
        if (key := frozenset(nodes)) not in self._counted:
            with self._isolating(nodes) as rest:
                reached = nx.all_pairs_shortest_path_length(rest, hops)
                self._counted[key] = sum(len(lengths) - 1 for _, lengths in reached) // 2
        return self._counted[key]

    def _components(self, nodes: Sequence[str]) -> list[set[str]]:
        with self._isolating(nodes) as rest:
            components, deleted = list(nx.connected_components(rest)), set(nodes)
        return [component for component in components if deleted.isdisjoint(component)]

    def _total(self, name: str, nodes: Sequence[str] | set[str]) -> Decimal:
        node_values = self._node_values.get(name)
        return Decimal(sum(node_values[node] for node in nodes) if node_values else len(nodes))

    def _pairs(self, component: set[str]) -> Decimal | int:
        if "weight" not in self._node_values:
            return len(component) * (len(component) - 1) // 2
        pairs = before = Decimal(0)
        for node in component:
            pairs += before * self._node_values["weight"][node]
            before += self._node_values["weight"][node]
        return pairs


def _text(value: Decimal | int) -> str:
    return format(Decimal(value).normalize(), "f")
