"""The one list of the problems. An entry names everything that depends on its problem.

What an entry leaves out is absent from the answer, and is never taken from another problem. The
flags of the commands, the keywords of the Python functions and the keys of plan files are all made
from this module and `known_options.py`. docs/contributing.md says how to add a problem.

`cnp-ray --help` reads the registry, so it must import nothing heavy. That is why code is named as
`module:attribute`, and imported on first use.
"""

import importlib
import itertools
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from cnp_ray._support.errors import InputError, option, suggestion
from cnp_ray.problems.known_options import OPTIONS, named


@dataclass(frozen=True, kw_only=True)
class ProblemType:
    """One kind of problem: the options that state it, and the code that serves it."""

    accepts: tuple[str, ...]
    requires: tuple[str, ...] = ()  # the options that tell it from the problems above it
    commands: tuple[str, ...] = ("solve", "evaluate", "launch")  # those that can be asked it

    formulation: str  # a `Formulation`: what is feasible, and the exact objective
    scorer: str  # a `Scorer`: the same once more, independently, for `verify`

    # The search. A solver other than this one needs no operators.
    solver: str = "cnp_ray.search.annealing.vns:AnnealingVns"  # what runs as VNS-A
    operators: str | None = None  # makes its `Operators`
    link_operators: str | None = None  # in place of `operators`, if links are deleted

    # The answer. This view words it by the formulation alone.
    view: str = "cnp_ray.outputs.views.solution:SolutionView"
    baseline: str | None = None  # a `Baseline`: the simple rule that an answer is compared with
    link_baseline: str | None = None  # in place of `baseline`, if links are deleted
    substitutes: str | None = None  # a `Shortlist`: the nodes that may best replace a deleted one
    prover: str | None = None  # a `Prover`, which gives lower bounds
    provable: tuple[str, ...] = ()  # the options that the prover knows
    advice: str | None = None  # an `Advice`, for a user who may have meant another question

    def takes(self, *names: str) -> bool:
        return {name.removeprefix("default_") for name in names} <= {*self.accepts, *self.requires}


PROBLEMS = {
    "pairs": ProblemType(
        accepts=("k", "budget", "cost", "weight", "protected", "delete"),
        formulation="cnp_ray.problems.pairs:FewestPairs",
        scorer="cnp_ray.analysis.checking.scorers:PairsScorer",
        operators="cnp_ray.search.pairs.operators:pairs_operators",
        link_operators="cnp_ray.search.links.operators:link_pairs_operators",
        view="cnp_ray.outputs.views.pairs:FewestPairsView",
        baseline="cnp_ray.search.baselines:ADAPTIVE_DEGREE",
        link_baseline="cnp_ray.search.baselines:EDGE_BETWEENNESS",
        substitutes="cnp_ray.search.substitutes:parts_most_pairs",
        prover="cnp_ray.proofs.pairs:PairsProver",
        provable=("k", "budget", "cost", "protected"),
        advice="cnp_ray.answers.advice:consider_sources",
    ),
    "supply": ProblemType(
        accepts=("k", "budget", "cost", "weight", "protected", "delete"),
        requires=("sources",),
        formulation="cnp_ray.problems.supply:LeastSupply",
        scorer="cnp_ray.analysis.checking.scorers:SupplyScorer",
        operators="cnp_ray.search.supply.operators:SupplyOperators",
        view="cnp_ray.outputs.views.supply:SupplyView",
        baseline="cnp_ray.search.baselines:ONE_AT_A_TIME",
        substitutes="cnp_ray.search.substitutes:cuts_off_most",
        prover="cnp_ray.proofs.supply:SupplyProver",
        provable=("k", "budget", "cost", "weight", "protected", "delete", "sources"),
        advice="cnp_ray.answers.advice:consider_demand",
    ),
    "distance": ProblemType(
        accepts=("k", "budget", "cost", "protected"),
        requires=("hops",),
        formulation="cnp_ray.problems.distance:FewestNearPairs",
        scorer="cnp_ray.analysis.checking.scorers:DistanceScorer",
        operators="cnp_ray.search.distance.operators:DistanceOperators",
        view="cnp_ray.outputs.views.pairs:PairsView",
        baseline="cnp_ray.search.baselines:ADAPTIVE_DEGREE",
        substitutes="cnp_ray.search.substitutes:every_node",
        prover="cnp_ray.proofs.pairs:PairsProver",
        provable=("k", "budget", "cost", "protected", "hops"),
    ),
    "dismantling": ProblemType(
        accepts=("cost", "weight", "protected", "delete"),
        requires=("max_component",),
        formulation="cnp_ray.problems.dismantling:Dismantling",
        scorer="cnp_ray.analysis.checking.scorers:DismantlingScorer",
        operators="cnp_ray.search.dismantling.operators:DismantlingOperators",
        link_operators="cnp_ray.search.links.operators:LinkDismantlingOperators",
        view="cnp_ray.outputs.views.pairs:DismantlingView",
        baseline="cnp_ray.search.baselines:ADAPTIVE_DEGREE",
        link_baseline="cnp_ray.search.baselines:EDGE_BETWEENNESS",
        substitutes="cnp_ray.search.substitutes:cheapest_under_cap",
    ),
    "ranking": ProblemType(
        accepts=("nodes", "cost", "weight", "protected", "delete"),
        requires=("measure",),
        commands=("rank",),
        formulation="cnp_ray.problems.ranking:SmallestArea",
        scorer="cnp_ray.analysis.checking.scorers:RankingScorer",
        solver="cnp_ray.search.ordering.vns:OrderVns",
        view="cnp_ray.outputs.views.order:OrderView",
    ),
}


def problem_type(kind: str) -> ProblemType:
    if kind not in PROBLEMS:
        raise InputError(f"Unknown problem {kind!r}. cnp-ray knows {', '.join(PROBLEMS)}.")
    return PROBLEMS[kind]


def options_of(command: str) -> list[str]:
    """The options that a user may give to a command, or to the function of the same name."""
    problems = [problem for problem in PROBLEMS.values() if command in problem.commands]
    return [
        name
        for name, known in OPTIONS.items()
        if not known.is_derived
        and command not in known.not_for
        and any(problem.takes(name) for problem in problems)
    ]


def command_taking(name: str) -> str:
    """The first command that takes an option."""
    commands = (command for problem in PROBLEMS.values() for command in problem.commands)
    return next(command for command in commands if name in options_of(command))


def problem_stated_by(names: Collection[str]) -> ProblemType:
    """The problem that takes just these options. Any other set is refused, with the cause."""
    if unknown := [name for name in names if name not in OPTIONS]:
        raise InputError(
            f"Unknown problem option {unknown[0]!r}.{suggestion(unknown[0], OPTIONS)} "
            "If a later cnp-ray wrote it, upgrade."
        )
    for problem in PROBLEMS.values():
        if problem.takes(*names) and set(problem.requires) <= set(names):
            return problem
    # Options that tell a problem apart stand late in the table, and are the likelier cause.
    given = [name for name in reversed(OPTIONS) if name in names]
    for first, second in itertools.combinations(given, 2):
        if not any(problem.takes(first, second) for problem in PROBLEMS.values()):
            raise InputError(f"{named(first)} cannot be combined with {named(second)}.")
    raise InputError(f"No problem is stated by just {' and '.join(map(option, given))}.")


def load(reference: str) -> Any:
    """The object that the registry names as `module:attribute`."""
    module, _, attribute = reference.partition(":")
    return getattr(importlib.import_module(module), attribute)
