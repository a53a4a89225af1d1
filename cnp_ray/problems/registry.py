"""The one list of the problems, and of the options that state them.

Everything that depends on the kind of problem looks it up here, so an unknown kind or option is
refused everywhere. docs/contributing.md says how to add one.

The command line builds its flags from this module, so it must import nothing heavy. That is why
classes are named as `module:attribute`, and imported on first use.
"""

import importlib
import itertools
import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

from cnp_ray._support.checks import whole_number
from cnp_ray._support.errors import InputError, option, suggestion

MEASURES = ("pairs", "largest")


class Role(Enum):
    """What an option's value is. That decides how it is read, recorded and checked."""

    LIMIT = auto()  # bounds a solution. A problem has one, and `launch` can sweep over it
    NODE_VALUES = auto()  # a number for each node, which becomes a `NodeValues`
    DEFAULT = auto()  # `default_X` is for the nodes to which the node values X give none
    NODE_SET = auto()  # some of the nodes, which become a `NodeSet`
    PARAMETER = auto()  # anything else


@dataclass(frozen=True)
class ProblemOption:
    role: Role
    metavar: str = ""
    help: str = ""
    parse: Callable[[Any], Any] = str  # checks a parameter, given as text or as a Python value
    neutral: str | None = None  # the value that states the same problem as leaving it out


def _hops(given: Any) -> int:
    is_digits = isinstance(given, str) and re.fullmatch(r"[0-9]{1,99}", given)
    return whole_number("hops", int(given) if is_digits else given, 1, 10**100)


def _measure(given: Any) -> str:
    if given not in MEASURES:
        raise InputError(f"measure must be {' or '.join(MEASURES)}, not {given!r}.")
    return given


def _deleted_kind(given: Any) -> str:
    if not isinstance(given, str) or given not in ("edges", "links"):
        raise InputError(f"{option('delete')} must be nodes or edges, not {given!r}.")
    return "edges"


OPTIONS = {
    "k": ProblemOption(
        Role.LIMIT, "K|P%", "Nodes to delete: a count or a share. Standard graphs have their own."
    ),
    "budget": ProblemOption(
        Role.LIMIT, "B|P%", "With --cost: the most that the deleted nodes may cost together."
    ),
    "max_component": ProblemOption(
        Role.LIMIT, "C|P%", "Delete the fewest or cheapest nodes that leave no component larger."
    ),
    "nodes": ProblemOption(Role.LIMIT),  # a ranking's length, which is derived and has no flag
    "cost": ProblemOption(
        Role.NODE_VALUES,
        "SPEC",
        "What deleting each node costs: a node attribute, degree, FILE[:COLUMN], "
        "or standard for the benchmark's.",
    ),
    "weight": ProblemOption(
        Role.NODE_VALUES,
        "SPEC",
        "What each node stands for: a pair counts the product of its weights.",
    ),
    "default_cost": ProblemOption(Role.DEFAULT, "V", "The cost of nodes that --cost leaves out."),
    "default_weight": ProblemOption(
        Role.DEFAULT, "V", "The weight of nodes that --weight leaves out."
    ),
    "delete": ProblemOption(
        Role.PARAMETER,
        "nodes|edges",
        "What fails: nodes, as by default, or links. Limits, costs, --protect and --start then "
        "refer to links.",
        _deleted_kind,
        neutral="nodes",
    ),
    "sources": ProblemOption(
        Role.NODE_SET,
        "NODES|ATTRIBUTE",
        "Cut off as much weight as possible from these nodes: a file, a,b,c, or an attribute "
        "that is true, 1 or yes.",
    ),
    "hops": ProblemOption(
        Role.PARAMETER, "D", "Count only the pairs that are at most D edges apart.", _hops
    ),
    "measure": ProblemOption(
        Role.PARAMETER,
        "pairs|largest",
        "What an order of deletion brings down: the connected pairs, as by default in `rank`, or "
        "the largest component.",
        _measure,
    ),
    "protected": ProblemOption(
        Role.NODE_SET, "NODES", "Nodes that may not be deleted: a file, or a,b,c."
    ),
}


@dataclass(frozen=True)
class ProblemType:
    """One kind of problem: the options that it takes, and the classes that implement it."""

    formulation: str  # a `Formulation`: what is feasible, and the exact objective
    scorer: str  # a `Scorer`: the same once more, independently, for `verify`
    operators: str | None  # its `Operators`, if the solver is `AnnealingVns`
    accepts: tuple[str, ...]
    requires: tuple[str, ...] = ()  # the options that tell it from the problems above it
    solver: str = "cnp_ray.search.annealing.vns:AnnealingVns"  # what runs as VNS-A
    link_operators: str | None = None  # in place of `operators`, if links are deleted
    provable: tuple[str, ...] = ()  # the options with which `proofs` gives lower bounds

    def takes(self, *names: str) -> bool:
        return {name.removeprefix("default_") for name in names} <= {*self.accepts, *self.requires}


PROBLEMS = {
    "pairs": ProblemType(
        "cnp_ray.problems.pairs:FewestPairs",
        "cnp_ray.analysis.rescoring:PairsScorer",
        "cnp_ray.search.pairs.operators:pairs_operators",
        accepts=("k", "budget", "cost", "weight", "protected", "delete"),
        provable=("k", "budget", "cost", "protected"),
        link_operators="cnp_ray.search.links.operators:link_pairs_operators",
    ),
    "supply": ProblemType(
        "cnp_ray.problems.supply:LeastSupply",
        "cnp_ray.analysis.rescoring:SupplyScorer",
        "cnp_ray.search.supply.operators:SupplyOperators",
        accepts=("k", "budget", "cost", "weight", "protected", "delete"),
        requires=("sources",),
        provable=("k", "budget", "cost", "weight", "protected", "delete", "sources"),
    ),
    "distance": ProblemType(
        "cnp_ray.problems.distance:FewestNearPairs",
        "cnp_ray.analysis.rescoring:DistanceScorer",
        "cnp_ray.search.distance.operators:DistanceOperators",
        accepts=("k", "budget", "cost", "protected"),
        requires=("hops",),
        provable=("k", "budget", "cost", "protected", "hops"),
    ),
    "dismantling": ProblemType(
        "cnp_ray.problems.dismantling:Dismantling",
        "cnp_ray.analysis.rescoring:DismantlingScorer",
        "cnp_ray.search.dismantling.operators:DismantlingOperators",
        accepts=("cost", "weight", "protected", "delete"),
        requires=("max_component",),
        link_operators="cnp_ray.search.links.operators:LinkDismantlingOperators",
    ),
    "ranking": ProblemType(
        "cnp_ray.problems.ranking:SmallestArea",
        "cnp_ray.analysis.rescoring:RankingScorer",
        None,
        accepts=("nodes", "cost", "weight", "protected", "delete"),
        requires=("measure",),
        solver="cnp_ray.search.ordering.vns:OrderVns",
    ),
}


def options_with(*roles: Role) -> list[str]:
    """The names of the options that have one of these roles."""
    return [name for name, known in OPTIONS.items() if known.role in roles]


def problem_type(kind: str) -> ProblemType:
    if kind not in PROBLEMS:
        raise InputError(f"Unknown problem {kind!r}. cnp-ray knows {', '.join(PROBLEMS)}.")
    return PROBLEMS[kind]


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


def named(name: str) -> str:
    """An option for a message. One with a neutral value is at fault only with the other value."""
    return option(name, "edges") if name == "delete" else option(name)


def load(reference: str) -> Any:
    """The class or function that a `ProblemType` names as `module:attribute`."""
    module, _, attribute = reference.partition(":")
    return getattr(importlib.import_module(module), attribute)
