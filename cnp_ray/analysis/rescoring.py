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
from cnp_ray.analysis.deletions import deletions_of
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
    """Checks solutions of one problem on one graph. Nodes go by the text of their labels.

    If the graph is a subdivision, the `nodes` of a solution are links.
    """

    def __init__(
        self,
        graph: Graph,
        options: Mapping[str, str],
        node_values: Mapping[str, Sequence[str]],
        node_sets: Mapping[str, Collection[str]],
    ) -> None:
        self._deletions, self._options = deletions_of(graph), options
        self.network, self.candidates = self._deletions.network, self._deletions.candidates
        self._noun, self._node_values = self._deletions.noun, {}
        for name, texts in node_values.items():
            owners = self.candidates if name == "cost" else self.network
            own = texts[len(texts) - len(owners) :] if name == "cost" else texts[: len(owners)]
            self._node_values[name] = dict(zip(owners, map(Decimal, own), strict=True))
        self._node_sets = {name: set(nodes) for name, nodes in node_sets.items()}
        self._verdicts: dict[tuple[tuple[str, ...], str | None], Verdict] = {}

    def check(self, nodes: Sequence[str], claim: str | None = None) -> Verdict:
        """Whether a solution is feasible, and has the value `claim` if one is given."""
        # Many runs end with the same solution, and a count with hops is slow.
        if (key := (tuple(nodes), claim)) not in self._verdicts:
            faults, outcome = list(self._listing_faults(nodes)), ""
            if all(node in self.candidates for node in nodes):
                more, outcome = self._rescore(nodes, claim)
                faults += more
            self._verdicts[key] = Verdict(faults, outcome)
        return self._verdicts[key]

    @abstractmethod
    def _rescore(self, nodes: Sequence[str], claim: str | None) -> Verdict:
        """The problem's own part of `check`, for nodes that are all in the graph."""

    def _listing_faults(self, nodes: Sequence[str]) -> Iterator[str]:
        noun, protected = self._noun, self._node_sets.get("protected", ())
        if "k" in self._options and len(nodes) != int(self._options["k"]):
            yield f"the solution has {len(nodes)} {noun}s, but k is {self._options['k']}"
        if repeated := [node for node, uses in Counter(nodes).items() if uses > 1]:
            yield f"{noun} {repeated[0]!r} is listed twice"
        if unknown := [node for node in nodes if node not in self.candidates]:
            yield f"{unknown[0]!r} is not a {noun} of the graph"
        if spared := [node for node in nodes if node in protected]:
            yield f"{noun} {spared[0]!r} is protected, but the solution deletes it"

    def _components(self, nodes: Sequence[str]) -> list[set[str]]:
        return self._deletions.components(nodes)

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
        if claim is not None and not _agrees(claim, found):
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


class SupplyScorer(SetScorer):
    def _supplied(self, nodes: Sequence[str]) -> Decimal:
        fed = [part for part in self._components(nodes) if part & self._node_sets["sources"]]
        return Decimal(sum(self._total("weight", part) for part in fed))

    def _objective(self, nodes: Sequence[str]) -> tuple[Decimal, str]:
        left = self._supplied(nodes)
        return (
            left,
            f"leaves {_text(left)} supplied and cuts off {_text(self._supplied([]) - left)}",
        )

    def _violations(self, nodes: Sequence[str]) -> Iterator[str]:
        yield from super()._violations(nodes)
        if sources := self._deletions.nodes_of(nodes) & self._node_sets["sources"]:
            yield f"deletes the source {min(sources)!r}"

    def check_loss(self, nodes: Sequence[str], claim: str) -> list[str]:
        """The fault, if a solution does not cut off the weight that is claimed."""
        with decimal.localcontext(_EXACT):
            lost = self._supplied([]) - self._supplied(nodes)
        return (
            [] if _agrees(claim, lost) else [f"the loss is given as {claim}, but is {_text(lost)}"]
        )


class DistanceScorer(SetScorer):
    def _objective(self, nodes: Sequence[str]) -> tuple[Decimal, str]:
        hops = self._options["hops"]
        with self._deletions.isolating(nodes) as rest:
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
            if missing := [node for node in self.candidates if node not in accounted]:
                faults.append(f"{self._noun} {missing[0]!r} is neither ranked nor protected")
        area = float(self.area(nodes))
        found = f"an area of {area!r} ({area:.2%}) under the curve of {self._options['measure']}"
        if claim is not None and not math.isclose(float(claim), area, rel_tol=1e-12):
            faults.append(f"the area is given as {claim}, but the order has {found}")
        return Verdict(faults, f"the order of {counted(len(nodes), self._noun)} has {found}")

    def area(self, order: Sequence[str]) -> Decimal:
        """The area under an order's curve, to 30 digits, found by reinserting it backwards."""
        measure, listed = self._options["measure"], set(order)
        parts, size = nx.utils.UnionFind(), dict[str, Decimal]()
        with decimal.localcontext(_EXACT):
            left, area = dict.fromkeys(("pairs", "largest"), Decimal(0)), Decimal(0)
            if self._noun == "link":  # all nodes are there from the start
                size = {node: self._total("weight", [node]) for node in self.network}
                left["largest"] = max(size.values(), default=Decimal(0))
            for item in [*(self.candidates.keys() - listed), *reversed(order)]:
                if item in listed:
                    area += self._total("cost", [item]) * left[measure]
                nodes, joined = self._deletions.joined_by(item), Decimal(0)
                size.setdefault(nodes[0], self._total("weight", nodes[:1]))
                for part in (beside := {parts[node] for node in nodes if node in size}):
                    left["pairs"] += joined * size[part]
                    joined += size[part]
                parts.union(*beside)
                size[parts[nodes[0]]] = joined
                left["largest"] = max(left["largest"], joined)
            whole = self._total("cost", order) * left[measure]
        return decimal.Context(prec=30).divide(area, whole or 1)


def _agrees(claim: str, found: Decimal) -> bool:
    """A fraction with more digits than a float holds may have been passed on as a float."""
    with contextlib.suppress(decimal.InvalidOperation):
        return Decimal(claim) == found or (found != int(found) and claim == repr(float(found)))
    return False


def _text(value: Decimal | int) -> str:
    return format(Decimal(value).normalize(), "f")
