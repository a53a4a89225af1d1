"""Makes questions of a user's options, and of the statements that a folder keeps."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from cnp_ray._support.checks import listed_limits, resolve_k, whole_number
from cnp_ray._support.errors import InputError
from cnp_ray._support.exact import Number, exact
from cnp_ray._support.text import flag
from cnp_ray.graph.model import Graph
from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.problems.dismantling import Dismantling
from cnp_ray.problems.distance import FewestNearPairs
from cnp_ray.problems.formulation import Formulation
from cnp_ray.problems.node_values import NodeValues
from cnp_ray.problems.pairs import FewestPairs

LIMITS = ("k", "budget", "max_component")
NODE_VALUES = ("cost", "weight")


@dataclass(frozen=True)
class ProblemOptions:
    """The options as they were given. They are the same for every graph."""

    k: Any = None
    budget: Any = None
    max_component: Any = None
    cost: Any = None
    weight: Any = None
    hops: Any = None
    encoding: str | None = None  # the graph file's

    def __post_init__(self) -> None:
        flags = [flag(name) for name in LIMITS if getattr(self, name) is not None]
        if flags[1:]:
            raise InputError(f"{flags[0]} and {flags[1]} ask different questions: give one.")
        if self.k is not None and self.cost is not None:
            raise InputError("--k counts nodes, whatever they cost. With --cost, give --budget.")
        for name in ("weight", "max_component"):
            if self.hops is not None and getattr(self, name) is not None:
                raise InputError(f"--hops cannot be combined with {flag(name)}.")

    @property
    def limit_name(self) -> str | None:
        return next((name for name in LIMITS if getattr(self, name) is not None), None)

    @property
    def options(self) -> set[str]:
        """Those that a variant must support."""
        given = {
            name for name in (*LIMITS, *NODE_VALUES, "hops") if getattr(self, name) is not None
        }
        return given | {"budget"} if "cost" in given and not self.limit_name else given

    @property
    def node_values(self) -> dict[str, Any]:
        return {name: spec for name in NODE_VALUES if (spec := getattr(self, name)) is not None}

    def beside(self, recorded: Mapping[str, str]) -> "ProblemOptions":
        """With what it leaves out taken from a solution file's own record."""
        names = [
            name
            for name in NODE_VALUES
            if name not in self.node_values and not (name == "cost" and self.k)
        ]
        names += ["hops"] * (self.hops is None)
        if self.limit_name is None:
            limits = [name for name in reversed(LIMITS) if name in recorded]
            names += [name for name in limits if name != "k" or self.cost is None][:1]
        return replace(self, **{name: recorded[name] for name in names if name in recorded})

    def sweep(self) -> list["ProblemOptions"]:
        """One for each of the limits that it lists."""
        if (name := self.limit_name) is None:
            return [self]
        return [replace(self, **{name: one}) for one in listed_limits(name, getattr(self, name))]

    @property
    def hop_count(self) -> int | None:
        is_digits = isinstance(self.hops, str) and re.fullmatch(r"[0-9]{1,99}", self.hops)
        hops = int(self.hops) if is_digits else self.hops
        return None if hops is None else whole_number("hops", hops, 1, 10**100)

    def with_node_values(self, graph: Graph) -> "ProblemOptions":
        """With the costs and weights read."""
        read: dict[str, Any] = {}
        for role in NODE_VALUES:
            if not isinstance(spec := getattr(self, role), NodeValues | None):
                from cnp_ray.readers.values import node_values  # slow to import, for Arrow

                read[role] = NodeValues.of(node_values(graph, spec, role, self.encoding))
        return replace(self, **read)

    def formulation(self, graph: Graph, graph_name: str = "the graph") -> Formulation:
        if self.budget is not None and self.cost is None:
            raise InputError("--budget needs --cost, to say what each node costs.")
        if self.limit_name is None:
            raise InputError(
                "With --cost, give a --budget, as in --budget 5%, or a --max-component."
                if self.cost is not None
                else "Say how many nodes to delete, as in --k 10 or --k 5%, "
                "or give a --budget or a --max-component. "
                "If you do not know how many, `cnp-ray rank` orders all nodes and needs no number."
            )
        read = self.with_node_values(graph)
        cost, weight = read.cost, read.weight
        if self.max_component is not None:
            return Dismantling(_cap(self.max_component, graph, weight), cost, weight)
        if self.budget is not None:
            limit = _amount("budget", self.budget, cost.total())[0]
        else:
            limit = resolve_k(self.k, graph.node_count, graph_name)
        # No path is longer than its component has nodes, so more hops ask the classic question.
        if (hops := self.hop_count) and hops < ResidualGraph(graph).sizes.max(initial=0) - 1:
            return FewestNearPairs(limit, cost, hops=hops)
        return FewestPairs(limit, cost, weight)


def restored(options: Mapping[str, str], texts_of: Callable[[str], list[str]]) -> Formulation:
    """The question of this statement. `texts_of` gives the amounts that its digests stand for."""
    node_values = {
        name: NodeValues.of(map(Decimal, texts_of(name))) for name in NODE_VALUES if name in options
    }
    [limit_name] = options.keys() & LIMITS
    kind = Dismantling if limit_name == "max_component" else FewestPairs
    limit = exact(options[limit_name])
    formulation = kind(limit, **node_values)
    if "hops" in options:
        formulation = FewestNearPairs(limit, **node_values, hops=int(options["hops"]))
    if formulation.options != options:
        raise ValueError("the nodes' values are not those that the experiment was run with")
    return formulation


def _amount(name: str, given: Any, whole: Number) -> tuple[Number, bool]:
    """A number, or a share of the whole; and whether it was a share."""
    from cnp_ray.readers.values.numbers import BadValue, to_decimal

    is_share = isinstance(given, str) and given.strip().endswith("%")
    try:
        value = exact(to_decimal(given.strip()[:-1] if is_share else given, ""))
    except BadValue as cause:
        raise InputError(f"{name} {cause}. Give a number, or a share such as 5%.") from None
    if is_share and value > 100:
        raise InputError(f"{name} must be between 0% and 100%, not {given}.")
    return exact(value * whole, 2) if is_share else value, is_share


def _cap(given: Any, graph: Graph, weight: NodeValues | None) -> Number:
    cap, is_share = _amount("max_component", given, weight.total() if weight else graph.node_count)
    if is_share:
        return weight.value(max(1, weight.units_within(cap))) if weight else max(1, math.floor(cap))
    if not weight and (cap < 1 or cap % 1):
        raise InputError(f"max_component must be a whole number of at least 1, not {given!r}.")
    return cap
