"""A problem as a user states it, and the way from there to its formulation on one graph."""

import os
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any

import numpy as np

from cnp_ray._support.checks import listed_limits
from cnp_ray._support.errors import InputError, option
from cnp_ray._support.exact import exact
from cnp_ray.graph.model import Graph
from cnp_ray.graph.subdivision import Subdivision
from cnp_ray.problems.formulation import Formulation
from cnp_ray.problems.node_values import NodeSet, NodeValues
from cnp_ray.problems.registry import OPTIONS, PROBLEMS, Role, load, options_with, problem_stated_by
from cnp_ray.readers.nodes.named import sources_in


class ProblemOptions:
    """The options that state a problem, as they were given: `k="5%"`, `cost="costs.csv"`.

    They belong to no graph, so one set can serve all the instances of an experiment. An option
    that is None counts as not given. A combination that no problem takes is refused at once.
    `given` lacks those that have their neutral value, such as `delete="nodes"`; `stated` has them.
    `encoding` is that of the graph's file, which a file of node values probably shares.
    """

    def __init__(self, encoding: str | None = None, /, **given: Any) -> None:
        self.encoding = encoding
        self.stated = {name: value for name, value in given.items() if value is not None}
        self.given = {n: value for n, value in self.stated.items() if not _is_neutral(n, value)}
        if len(limits := list(self.with_role(Role.LIMIT))) > 1:
            first, second = map(option, limits[:2])
            raise InputError(f"{first} and {second} ask different questions: give one.")
        if "k" in self.given and "cost" in self.given:
            things = "links" if "delete" in self.given else "nodes"
            raise InputError(
                f"{option('k')} counts {things}, whatever they cost. "
                f"With {option('cost')}, give {option('budget')}."
            )
        self.problem = problem_stated_by(self.given)
        self.limit_name = limits[0] if limits else None

    def get(self, name: str) -> Any:
        return self.given.get(name)

    def with_role(self, *roles: Role) -> dict[str, Any]:
        """The given options that have one of these roles."""
        return {name: self.given[name] for name in options_with(*roles) if name in self.given}

    def replace(self, **changes: Any) -> "ProblemOptions":
        return ProblemOptions(self.encoding, **self.stated | changes)

    @property
    def parameters(self) -> dict[str, Any]:
        """The options that are parameters, such as `hops`, checked and converted."""
        given = self.with_role(Role.PARAMETER)
        return {name: OPTIONS[name].parse(value) for name, value in given.items()}

    @property
    def needing_support(self) -> set[str]:
        """The options that a variant must support. Costs without a limit imply a budget."""
        names = self.given.keys() - self.with_role(Role.DEFAULT)
        return names | {"budget"} if "cost" in names and self.limit_name is None else names

    def with_defaults(self, defaults: Mapping[str, Any]) -> "ProblemOptions":
        """These options, with the missing ones taken from a benchmark case or a solution file.

        A default that contradicts a given option is left out: a second limit, costs beside k,
        or a limit that does not go with the given options. Any other conflict is refused.
        """
        taken = {name: value for name, value in defaults.items() if name not in self.stated}
        if self.limit_name is not None:
            taken = {n: value for n, value in taken.items() if n not in options_with(Role.LIMIT)}
        for name, rival in [("k", "cost"), ("cost", "k")]:
            if name in self.given:
                taken.pop(rival, None)
        for name in options_with(Role.NODE_VALUES):
            if name not in taken and name not in self.given:
                taken.pop(f"default_{name}", None)
        for name in taken.keys() & options_with(Role.LIMIT):
            if not any(problem.takes(name, *self.given) for problem in PROBLEMS.values()):
                del taken[name]
        return self.replace(**taken)

    def sweep(self) -> list["ProblemOptions"]:
        """One set of options for each value of a limit that lists several, as in `k="1%,5%"`."""
        if (name := self.limit_name) is None:
            return [self]
        return [self.replace(**{name: one}) for one in listed_limits(name, self.given[name])]

    def graph_to_search(self, graph: Graph) -> Graph:
        """The graph whose nodes a solution deletes: for links, the network's subdivision."""
        if "delete" not in self.parameters or isinstance(graph, Subdivision):
            return graph
        from cnp_ray.readers.links.counting import subdivided  # slow to import, for Arrow

        return subdivided(graph)

    def read_for(
        self, graph: Graph, notify: Callable[[str], None] = lambda _: None
    ) -> "ProblemOptions":
        """These options, with node values and node sets matched to the graph that is searched."""
        read: dict[str, Any] = dict.fromkeys(self.with_role(Role.DEFAULT))
        for name in read:
            if (base := name.removeprefix("default_")) not in self.given:
                raise InputError(f"{option(name)} needs {option(base)}.")
        for name, spec in self.with_role(Role.NODE_VALUES).items():
            if not isinstance(spec, NodeValues):
                read[name] = self._values(name, graph, notify)
        if not isinstance(labels := self.get("protected"), NodeSet | None):
            read["protected"] = NodeSet.of(graph, labels, f"Protected {graph._noun}s")
        if not isinstance(sources := self.get("sources"), NodeSet | None):
            read["sources"] = _sources(sources, graph._network, notify)
        return self.replace(**read)

    def _values(self, name: str, graph: Graph, notify: Callable[[str], None]) -> NodeValues:
        """Costs are those of what is deleted, and weights those of the network's own nodes."""
        from cnp_ray.readers.nodes.values import read_values  # slow to import, for Arrow

        owner, default = graph if name == "cost" else graph._network, self.get(f"default_{name}")
        units, places = read_values(owner, self.get(name), name, notify, default, self.encoding)
        for_all = np.zeros(graph.node_count, units.dtype)
        for_all[owner._candidates.start : owner._candidates.stop] = units
        return NodeValues.of_units(for_all, places)

    def formulation(self, graph: Graph, graph_name: str = "the graph") -> Formulation:
        """The problem on the graph that is searched. `graph_name` is for error messages."""
        read = self.read_for(graph)
        fields = read.with_role(Role.NODE_VALUES, Role.NODE_SET) | self.parameters
        fields["first_link"] = graph._candidates.start
        return load(self.problem.formulation).stated(read, graph, graph_name, **fields)


def _is_neutral(name: str, value: Any) -> bool:
    return name in OPTIONS and isinstance(value, str) and value == OPTIONS[name].neutral


def _sources(given: Any, network: Graph, notify: Callable[[str], None]) -> NodeSet:
    if isinstance(given, str | os.PathLike):
        given = sources_in(str(given), network, notify)
    if (sources := NodeSet.of(network, given, "Sources")) is None:
        raise InputError(f"{option('sources')} lists no nodes.")
    return sources


def restored_formulation(
    recorded: Mapping[str, str], stored_values: Callable[[str], list[str]], node_count: int
) -> Formulation:
    """The formulation whose `options` an experiment folder has recorded.

    The record has only digests of node values and sets. `stored_values("cost")` gives them as
    `Formulation.columns` did. `node_count` is that of the user's network.
    """
    options = ProblemOptions(**recorded)
    if options.limit_name is None:
        raise ValueError("it has no limit")
    fields: dict[str, Any] = {
        name: NodeValues.of(map(Decimal, stored_values(name)))
        for name in options.with_role(Role.NODE_VALUES)
    }
    for name in options.with_role(Role.NODE_SET):
        fields[name] = NodeSet(np.flatnonzero(np.array(stored_values(name)) == "1"))
    fields["first_link"] = node_count if options.get("delete") else 0
    limit = exact(recorded[options.limit_name])
    formulation = load(options.problem.formulation)(limit, **fields, **options.parameters)
    if formulation.options != recorded:
        raise ValueError("what is stored is not what the experiment was run with")
    return formulation
