"""A problem as a user states it, and the way from there to its formulation on one graph."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any

from cnp_ray._support.checks import listed_limits
from cnp_ray._support.errors import InputError, option
from cnp_ray._support.exact import exact
from cnp_ray.graph.model import Graph
from cnp_ray.problems.formulation import Formulation
from cnp_ray.problems.node_values import NodeSet, NodeValues
from cnp_ray.problems.registry import OPTIONS, PROBLEMS, Role, load, options_with, problem_stated_by


class ProblemOptions:
    """The options that state a problem, as they were given: `k="5%"`, `cost="costs.csv"`.

    They belong to no graph, so one set can serve all the instances of an experiment. An option
    that is None counts as not given. A combination that no problem takes is refused at once.
    `encoding` is that of the graph's file, which a file of node values probably shares.
    """

    def __init__(self, encoding: str | None = None, /, **given: Any) -> None:
        self.encoding = encoding
        self.given = {name: value for name, value in given.items() if value is not None}
        if len(limits := list(self.with_role(Role.LIMIT))) > 1:
            first, second = map(option, limits[:2])
            raise InputError(f"{first} and {second} ask different questions: give one.")
        if "k" in self.given and "cost" in self.given:
            raise InputError(
                f"{option('k')} counts nodes, whatever they cost. "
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
        return ProblemOptions(self.encoding, **self.given | changes)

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
        taken = {name: value for name, value in defaults.items() if name not in self.given}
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

    def read_for(
        self, graph: Graph, notify: Callable[[str], None] = lambda _: None
    ) -> "ProblemOptions":
        """These options, with node values and node sets read and matched to the graph's nodes."""
        read: dict[str, Any] = dict.fromkeys(self.with_role(Role.DEFAULT))
        for name in read:
            if (base := name.removeprefix("default_")) not in self.given:
                raise InputError(f"{option(name)} needs {option(base)}.")
        for name, spec in self.with_role(Role.NODE_VALUES).items():
            if not isinstance(spec, NodeValues):
                from cnp_ray.readers.nodes.values import read_values  # slow to import, for Arrow

                default = self.get(f"default_{name}")
                found = read_values(graph, spec, name, notify, default, self.encoding)
                read[name] = NodeValues.of_units(*found)
        for name, labels in self.with_role(Role.NODE_SET).items():
            if not isinstance(labels, NodeSet):
                read[name] = NodeSet.of(graph, labels, f"{name.capitalize()} nodes")
        return self.replace(**read)

    def formulation(self, graph: Graph, graph_name: str = "the graph") -> Formulation:
        """The problem on this graph. `graph_name` is for error messages."""
        read = self.read_for(graph)
        fields = read.with_role(Role.NODE_VALUES, Role.NODE_SET) | self.parameters
        return load(self.problem.formulation).stated(read, graph, graph_name, **fields)


def restored_formulation(
    recorded: Mapping[str, str], stored_values: Callable[[str], list[str]]
) -> Formulation:
    """The formulation whose `options` an experiment folder has recorded.

    The record has only digests of node values. `stored_values("cost")` gives the values, as text.
    """
    options = ProblemOptions(**recorded)
    if options.limit_name is None:
        raise ValueError("it has no limit")
    node_values = {
        name: NodeValues.of(map(Decimal, stored_values(name)))
        for name in options.with_role(Role.NODE_VALUES)
    }
    limit = exact(recorded[options.limit_name])
    formulation = load(options.problem.formulation)(limit, **node_values, **options.parameters)
    if formulation.options != recorded:
        raise ValueError("what is stored is not what the experiment was run with")
    return formulation
