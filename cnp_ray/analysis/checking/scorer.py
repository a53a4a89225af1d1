"""The independent check of a solution, with NetworkX and decimal arithmetic.

It shares no scoring code with the search, so that a fault there cannot hide here as well.
"""

import contextlib
import decimal
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from cnp_ray.analysis.checking.deletions import deletions_of
from cnp_ray.graph.elements import Elements
from cnp_ray.problems.known_options import OPTIONS
from cnp_ray.problems.registry import load, problem_stated_by

EXACT = decimal.Context(prec=2000, traps=[decimal.Inexact, decimal.InvalidOperation])


class Verdict(NamedTuple):
    faults: list[str]  # empty if the solution is feasible and has the value that is claimed
    outcome: str = ""  # what the solution does, such as "leaves 200 pairs"


def scorer_for(
    elements: Elements,
    options: Mapping[str, str],
    node_values: Mapping[str, Sequence[str]] | None = None,
    node_sets: Mapping[str, Collection[str]] | None = None,
) -> "Scorer":
    """The scorer of the problem that `options` state. An unknown option is refused.

    `options` are as in `Formulation.options`, but may lack the limit, which is then not checked.
    `node_values` has the costs and weights in node order, and `node_sets` has lists of labels.
    """
    scorer = load(problem_stated_by(options).scorer)
    return scorer(elements, options, node_values or {}, node_sets or {})


class Scorer(ABC):
    """Checks solutions of one problem on one graph. Nodes go by the text of their labels.

    If links are deleted, the `nodes` of a solution are links.
    """

    def __init__(
        self,
        elements: Elements,
        options: Mapping[str, str],
        node_values: Mapping[str, Sequence[str]],
        node_sets: Mapping[str, Collection[str]],
    ) -> None:
        self.options = options
        self.deletions = deletions_of(elements)
        self.network = self.deletions.network
        self.candidates = self.deletions.candidates
        self.noun = self.deletions.noun
        self.node_values = {
            name: self._by_label(name, texts) for name, texts in node_values.items()
        }
        self.node_sets = {name: set(nodes) for name, nodes in node_sets.items()}
        self._verdicts: dict[tuple[tuple[str, ...], str | None], Verdict] = {}

    def _by_label(self, name: str, texts: Sequence[str]) -> dict[str, Decimal]:
        """An option's values. In `texts`, the network's nodes come first and any links last."""
        if OPTIONS[name].of_elements:
            of_candidates = texts[len(texts) - len(self.candidates) :]
            return dict(zip(self.candidates, map(Decimal, of_candidates), strict=True))
        return dict(zip(self.network, map(Decimal, texts), strict=False))

    def check_figures(self, nodes: Sequence[str], facts: Mapping[str, str]) -> list[str]:
        """The faults in what a solution's file says of it, other than its objective."""
        return []

    def check(self, nodes: Sequence[str], claim: str | None = None) -> Verdict:
        """Whether a solution is feasible, and has the value `claim` if one is given."""
        # Many runs end with the same solution, and a count with hops is slow.
        if (key := (tuple(nodes), claim)) not in self._verdicts:
            faults = list(self._listing_faults(nodes))
            outcome = ""
            if all(node in self.candidates for node in nodes):
                more, outcome = self.rescore(nodes, claim)
                faults += more
            self._verdicts[key] = Verdict(faults, outcome)
        return self._verdicts[key]

    @abstractmethod
    def rescore(self, nodes: Sequence[str], claim: str | None) -> Verdict:
        """The problem's own part of `check`, for nodes that are all in the graph."""

    def _listing_faults(self, nodes: Sequence[str]) -> Iterator[str]:
        noun = self.noun
        protected = self.node_sets.get("protected", ())
        if "k" in self.options and len(nodes) != int(self.options["k"]):
            yield f"the solution has {len(nodes)} {noun}s, but k is {self.options['k']}"
        if repeated := [node for node, uses in Counter(nodes).items() if uses > 1]:
            yield f"{noun} {repeated[0]!r} is listed twice"
        if unknown := [node for node in nodes if node not in self.candidates]:
            yield f"{unknown[0]!r} is not a {noun} of the graph"
        if spared := [node for node in nodes if node in protected]:
            yield f"{noun} {spared[0]!r} is protected, but the solution deletes it"

    def components(self, nodes: Sequence[str]) -> list[set[str]]:
        return self.deletions.components(nodes)

    def total(self, name: str, nodes: Collection[str]) -> Decimal:
        """The total "cost" or "weight" of some nodes. Where none is given, each counts 1."""
        values = self.node_values.get(name)
        return Decimal(sum(values[node] for node in nodes) if values else len(nodes))


class SetScorer(Scorer):
    """For problems whose solution is a set of nodes."""

    @abstractmethod
    def objective(self, nodes: Sequence[str]) -> tuple[Decimal, str]:
        """A solution's objective, and the same in words that follow "the solution"."""

    def violations(self, nodes: Sequence[str]) -> Iterator[str]:
        """How a solution breaks its limit, in words that follow "the solution"."""
        cost = self.total("cost", nodes)
        if (budget := self.options.get("budget")) and cost > Decimal(budget):
            yield f"costs {in_full(cost)}, but the budget is {budget}"

    def rescore(self, nodes: Sequence[str], claim: str | None) -> Verdict:
        with decimal.localcontext(EXACT):
            faults = [f"the solution {violation}" for violation in self.violations(nodes)]
            found, outcome = self.objective(nodes)
        if claim is not None and not agrees(claim, found):
            faults.append(f"the objective is given as {claim}, but the solution {outcome}")
        return Verdict(faults, outcome)


def agrees(claim: str, found: Decimal) -> bool:
    """Whether a claim is this value. A long fraction may have been passed on as a float."""
    with contextlib.suppress(decimal.InvalidOperation):
        return Decimal(claim) == found or (found != int(found) and claim == repr(float(found)))
    return False


def in_full(value: Decimal | int) -> str:
    return format(Decimal(value).normalize(), "f")
