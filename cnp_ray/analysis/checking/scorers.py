"""The objective and the limit of each problem once more, for the independent check."""

import decimal
import math
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

import networkx as nx

from cnp_ray._support.text import counted
from cnp_ray.analysis.checking.scorer import EXACT, Scorer, SetScorer, Verdict, agrees, in_full


class PairsScorer(SetScorer):
    def objective(self, nodes: Sequence[str]) -> tuple[Decimal, str]:
        pairs = Decimal(sum(map(self._pairs, self.components(nodes))))
        return pairs, f"leaves {in_full(pairs)} pairs"

    def _pairs(self, component: set[str]) -> Decimal | int:
        if (weight := self.node_values.get("weight")) is None:
            return len(component) * (len(component) - 1) // 2
        pairs = before = Decimal(0)
        for node in component:
            pairs += before * weight[node]
            before += weight[node]
        return pairs


class SupplyScorer(SetScorer):
    def _supplied(self, nodes: Sequence[str]) -> Decimal:
        fed = [part for part in self.components(nodes) if part & self.node_sets["sources"]]
        return Decimal(sum(self.total("weight", part) for part in fed))

    def objective(self, nodes: Sequence[str]) -> tuple[Decimal, str]:
        left = self._supplied(nodes)
        lost = self._supplied([]) - left
        return left, f"leaves {in_full(left)} supplied and cuts off {in_full(lost)}"

    def violations(self, nodes: Sequence[str]) -> Iterator[str]:
        yield from super().violations(nodes)
        if sources := self.deletions.nodes_of(nodes) & self.node_sets["sources"]:
            yield f"deletes the source {min(sources)!r}"

    def check_figures(self, nodes: Sequence[str], facts: Mapping[str, str]) -> list[str]:
        if "lost" not in facts:
            return []
        with decimal.localcontext(EXACT):
            lost = self._supplied([]) - self._supplied(nodes)
        if agrees(facts["lost"], lost):
            return []
        return [f"the loss is given as {facts['lost']}, but is {in_full(lost)}"]


class DistanceScorer(SetScorer):
    def objective(self, nodes: Sequence[str]) -> tuple[Decimal, str]:
        hops = self.options["hops"]
        with self.deletions.isolating(nodes) as rest:
            reached = nx.all_pairs_shortest_path_length(rest, int(hops))
            pairs = sum(len(lengths) - 1 for _, lengths in reached) // 2
        return Decimal(pairs), f"leaves {pairs} pairs within {hops} hops"


class DismantlingScorer(SetScorer):
    def objective(self, nodes: Sequence[str]) -> tuple[Decimal, str]:
        cost = self.total("cost", nodes)
        return cost, f"costs {in_full(cost)}, under a cap of {self.options['max_component']}"

    def violations(self, nodes: Sequence[str]) -> Iterator[str]:
        cap = self.options["max_component"]
        largest = max((self.total("weight", part) for part in self.components(nodes)), default=0)
        if largest > Decimal(cap):
            yield f"leaves a component of {in_full(largest)}, but the cap is {cap}"


class RankingScorer(Scorer):
    """A solution is an order. The nodes that it leaves out are never deleted."""

    def rescore(self, nodes: Sequence[str], claim: str | None) -> Verdict:
        faults = []
        if "protected" in self.node_sets:  # else the nodes left out are taken to be protected
            accounted = {*nodes, *self.node_sets["protected"]}
            if missing := [node for node in self.candidates if node not in accounted]:
                faults.append(f"{self.noun} {missing[0]!r} is neither ranked nor protected")
        area = float(self.area(nodes))
        found = f"an area of {area!r} ({area:.2%}) under the curve of {self.options['measure']}"
        if claim is not None and not math.isclose(float(claim), area, rel_tol=1e-12):
            faults.append(f"the area is given as {claim}, but the order has {found}")
        return Verdict(faults, f"the order of {counted(len(nodes), self.noun)} has {found}")

    def area(self, order: Sequence[str]) -> Decimal:
        """The area under an order's curve, to 30 digits, found by reinserting it backwards."""
        measure = self.options["measure"]
        listed = set(order)
        parts = nx.utils.UnionFind()
        size = dict[str, Decimal]()
        with decimal.localcontext(EXACT):
            left = dict.fromkeys(("pairs", "largest"), Decimal(0))
            area = Decimal(0)
            if self.noun == "link":  # all nodes are there from the start
                size = {node: self.total("weight", [node]) for node in self.network}
                left["largest"] = max(size.values(), default=Decimal(0))
            for item in [*(self.candidates.keys() - listed), *reversed(order)]:
                if item in listed:
                    area += self.total("cost", [item]) * left[measure]
                nodes = self.deletions.joined_by(item)
                joined = Decimal(0)
                size.setdefault(nodes[0], self.total("weight", nodes[:1]))
                beside = {parts[node] for node in nodes if node in size}
                for part in beside:
                    left["pairs"] += joined * size[part]
                    joined += size[part]
                parts.union(*beside)
                size[parts[nodes[0]]] = joined
                left["largest"] = max(left["largest"], joined)
            whole = self.total("cost", order) * left[measure]
        return decimal.Context(prec=30).divide(area, whole or 1)
