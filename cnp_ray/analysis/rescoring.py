"""The independent check: every problem once more, with NetworkX and decimal arithmetic.

It shares no scoring code with the search, so that a fault there cannot hide here as well.
"""

import contextlib
import decimal
import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

import networkx as nx

from cnp_ray._support.text import counted
from cnp_ray.graph.model import Graph
from cnp_ray.problems.registry import load, problem_stated_by

_EXACT = decimal.Context(prec=2000, traps=[decimal.Inexact, decimal.InvalidOperation])


class Verdict(NamedTuple):
    faults: list[str]  # empty if the solution is feasible and has the value that is claimed
    outcome: str = ""  # what the solution does, such as "leaves 200 pairs"


def scorer_for(
    graph: Graph,
    options: Mapping[str, str],
    node_values: Mapping[str, Sequence[str]] | None = None,
    node_sets: Mapping[str, Collection[str]] | None = None,
) -> "Scorer":
    """The scorer of the problem that `options` state. An unknown option is refused.

    `options` are as in `Formulation.options`, but may lack the limit, which is then not checked.
    `node_values` has the costs and weights in node order, and `node_sets` has lists of labels.
    """
    scorer = load(problem_stated_by(options).scorer)
    return scorer(graph, options, node_values or {}, node_sets or {})


class Scorer(ABC):
    """Checks solutions of one problem on one graph. Nodes go by the text of their labels."""

    def __init__(
        self,
        graph: Graph,
        options: Mapping[str, str],
        node_values: Mapping[str, Sequence[str]],
        node_sets: Mapping[str, Collection[str]],
    ) -> None:
        labels = [str(label) for label in graph.labels]
        self.network, self._options = nx.Graph(), options
        self.network.add_nodes_from(labels)
        self.network.add_edges_from((labels[u], labels[v]) for u, v in graph.edges().tolist())
        self._node_values = {
            name: dict(zip(labels, map(Decimal, texts), strict=True))
            for name, texts in node_values.items()
        }
        self._node_sets = {name: set(nodes) for name, nodes in node_sets.items()}
        self._verdicts: dict[tuple[tuple[str, ...], str | None], Verdict] = {}

    def check(self, nodes: Sequence[str], claim: str | None = None) -> Verdict:
        """Whether a solution is feasible, and has the value `claim` if one is given."""
        # Many runs end with the same solution, and a count with hops is slow.
        if (key := (tuple(nodes), claim)) not in self._verdicts:
            faults, outcome = list(self._listing_faults(nodes)), ""
            if all(node in self.network for node in nodes):
                more, outcome = self._rescore(nodes, claim)
                faults += more
            self._verdicts[key] = Verdict(faults, outcome)
        return self._verdicts[key]

    @abstractmethod
    def _rescore(self, nodes: Sequence[str], claim: str | None) -> Verdict:
        """The problem's own part of `check`, for nodes that are all in the graph."""

    def _listing_faults(self, nodes: Sequence[str]) -> Iterator[str]:
        if "k" in self._options and len(nodes) != int(self._options["k"]):
            yield f"the solution has {len(nodes)} nodes, but k is {self._options['k']}"
        if repeated := [node for node, uses in Counter(nodes).items() if uses > 1]:
            yield f"node {repeated[0]!r} is listed twice"
        if unknown := [node for node in nodes if node not in self.network]:
            yield f"{unknown[0]!r} is not a node of the graph"
        if protected := [node for node in nodes if node in self._node_sets.get("protected", ())]:
            yield f"node {protected[0]!r} is protected, but the solution deletes it"

    @contextlib.contextmanager
    def _isolating(self, nodes: Sequence[str]) -> Iterator[nx.Graph]:
        """The graph without the edges of these nodes, for the length of the block."""
        edges = list(self.network.edges(nodes))
        self.network.remove_edges_from(edges)  # far quicker than a copy or a filtered view
        yield self.network
        self.network.add_edges_from(edges)

    def _components(self, nodes: Sequence[str]) -> list[set[str]]:
        """The components that deleting these nodes leaves."""
        with self._isolating(nodes) as rest:
            components, deleted = list(nx.connected_components(rest)), set(nodes)
        return [component for component in components if deleted.isdisjoint(component)]

    def _total(self, name: str, nodes: Collection[str]) -> Decimal:
        """The total "cost" or "weight" of some nodes. Where none is given, each counts 1."""
        values = self._node_values.get(name)
        return Decimal(sum(values[node] for node in nodes) if values else len(nodes))


class SetScorer(Scorer):
    """For problems whose solution is a set of nodes."""

    @abstractmethod
    def _objective(self, nodes: Sequence[str]) -> tuple[Decimal, str]:
        """A solution's objective, and the same in words that follow "the solution"."""

    def _violations(self, nodes: Sequence[str]) -> Iterator[str]:
        """How a solution breaks its limit, in words that follow "the solution"."""
        cost = self._total("cost", nodes)
        if (budget := self._options.get("budget")) and cost > Decimal(budget):
            yield f"costs {_text(cost)}, but the budget is {budget}"

    def _rescore(self, nodes: Sequence[str], claim: str | None) -> Verdict:
        with decimal.localcontext(_EXACT):
            faults = [f"the solution {violation}" for violation in self._violations(nodes)]
            found, outcome = self._objective(nodes)
        # A fraction with more digits than a float holds may have been passed on as a float.
        is_rounded = found != int(found) and claim == repr(float(found))
        if claim is not None and Decimal(claim) != found and not is_rounded:
            faults.append(f"the objective is given as {claim}, but the solution {outcome}")
        return Verdict(faults, outcome)


class PairsScorer(SetScorer):
    def _objective(self, nodes: Sequence[str]) -> tuple[Decimal, str]:
        pairs = Decimal(sum(map(self._pairs, self._components(nodes))))
        return pairs, f"leaves {_text(pairs)} pairs"

    def _pairs(self, component: set[str]) -> Decimal | int:
        if (weight := self._node_values.get("weight")) is None:
            return len(component) * (len(component) - 1) // 2
        pairs = before = Decimal(0)
        for node in component:
            pairs += before * weight[node]
            before += weight[node]
        return pairs


class DistanceScorer(SetScorer):
    def _objective(self, nodes: Sequence[str]) -> tuple[Decimal, str]:
        hops = self._options["hops"]
        with self._isolating(nodes) as rest:
            reached = nx.all_pairs_shortest_path_length(rest, int(hops))
            pairs = sum(len(lengths) - 1 for _, lengths in reached) // 2
        return Decimal(pairs), f"leaves {pairs} pairs within {hops} hops"


class DismantlingScorer(SetScorer):
    def _objective(self, nodes: Sequence[str]) -> tuple[Decimal, str]:
        cost = self._total("cost", nodes)
        return cost, f"costs {_text(cost)}, under a cap of {self._options['max_component']}"

    def _violations(self, nodes: Sequence[str]) -> Iterator[str]:
        cap = self._options["max_component"]
        largest = max((self._total("weight", part) for part in self._components(nodes)), default=0)
        if largest > Decimal(cap):
            yield f"leaves a component of {_text(largest)}, but the cap is {cap}"


class RankingScorer(Scorer):
    """A solution is an order. The nodes that it leaves out are never deleted."""

    def _rescore(self, nodes: Sequence[str], claim: str | None) -> Verdict:
        faults = []
        if "protected" in self._node_sets:  # else the nodes left out are taken to be protected
            accounted = {*nodes, *self._node_sets["protected"]}
            if missing := [node for node in self.network if node not in accounted]:
                faults.append(f"node {missing[0]!r} is neither ranked nor protected")
        area = float(self.area(nodes))
        found = f"an area of {area!r} ({area:.2%}) under the curve of {self._options['measure']}"
        if claim is not None and not math.isclose(float(claim), area, rel_tol=1e-12):
            faults.append(f"the area is given as {claim}, but the order has {found}")
        return Verdict(faults, f"the order of {counted(len(nodes), 'node')} has {found}")

    def area(self, order: Sequence[str]) -> Decimal:
        """The area under an order's curve, to 30 digits, found by reinserting it backwards."""
        measure, listed = self._options["measure"], set(order)
        parts, size = nx.utils.UnionFind(), dict[str, Decimal]()
        with decimal.localcontext(_EXACT):
            left, area = dict.fromkeys(("pairs", "largest"), Decimal(0)), Decimal(0)
            for node in [*(self.network.nodes - listed), *reversed(order)]:
                if node in listed:
                    area += self._total("cost", [node]) * left[measure]
                joined = self._total("weight", [node])
                for part in {parts[other] for other in self.network[node] if other in size}:
                    left["pairs"] += joined * size[part]
                    joined += size[part]
                    parts.union(node, part)
                size[node] = size[parts[node]] = joined
                left["largest"] = max(left["largest"], joined)
            whole = self._total("cost", order) * left[measure]
        return decimal.Context(prec=30).divide(area, whole or 1)


def _text(value: Decimal | int) -> str:
    return format(Decimal(value).normalize(), "f")
