"""A problem as a user states it, and the way from there to its formulation on one graph."""

import os
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any

import numpy as np

from cnp_ray._support.checks import listed_limits
from cnp_ray._support.errors import InputError, option
from cnp_ray._support.exact import exact
from cnp_ray._support.progress import Notify
from cnp_ray.graph.elements import Elements, NodeElements
from cnp_ray.graph.model import Network
from cnp_ray.problems.formulation import Formulation, Statement
from cnp_ray.problems.known_options import OPTIONS, Role, options_with
from cnp_ray.problems.node_values import NodeSet, NodeValues
from cnp_ray.problems.registry import PROBLEMS, load, problem_stated_by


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
        self.given = {
            name: value for name, value in self.stated.items() if not _is_neutral(name, value)
        }
        if len(limits := list(self.with_role(Role.LIMIT))) > 1:
            first, second = map(option, limits[:2])
            raise InputError(f"{first} and {second} ask different questions: give one.")
        if "k" in self.given and "cost" in self.given:
            things = "links" if "delete" in self.given else "nodes"
            raise InputError(
                f"{option('k')} counts {things}, whatever they cost. "
                f"With {option('cost')}, give {option('budget')}."
            )
        self.problem_type = problem_stated_by(self.given)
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
            for name in options_with(Role.LIMIT):
                taken.pop(name, None)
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

    def elements_of(self, network: Network) -> Elements:
        """What fails in a network under these options: its nodes, or its links."""
        if "delete" not in self.parameters:
            return NodeElements(network)
        from cnp_ray.readers.links.counting import links_of  # slow to import, for Arrow

        return links_of(network)

    def read_for(self, elements: Elements, notify: Notify = lambda _: None) -> "ProblemOptions":
        """These options, with node values and node sets matched to the graph that is searched."""
        read: dict[str, Any] = dict.fromkeys(self.with_role(Role.DEFAULT))
        for name in read:
            if (base := name.removeprefix("default_")) not in self.given:
                raise InputError(f"{option(name)} needs {option(base)}.")
        for name, spec in self.with_role(Role.NODE_VALUES).items():
            if not isinstance(spec, NodeValues):
                read[name] = self._node_values(name, elements, notify)
        for name, spec in self.with_role(Role.NODE_SET).items():
            if not isinstance(spec, NodeSet):
                read[name] = self._node_set(name, subject_of(name, elements), notify)
        return self.replace(**read)

    def _node_values(self, name: str, elements: Elements, notify: Notify) -> NodeValues:
        """An option's values for all nodes of the searched graph. Those it is not about have 0."""
        from cnp_ray.readers.nodes.values import read_values  # slow to import, for Arrow

        subject = subject_of(name, elements)
        default = self.get(f"default_{name}")
        units, places = read_values(subject, self.get(name), name, notify, default, self.encoding)
        for_all = np.zeros(elements.graph.node_count, units.dtype)
        for_all[subject.indices.start : subject.indices.stop] = units
        return NodeValues.of_units(for_all, places)

    def _node_set(self, name: str, subject: Elements, notify: Notify) -> NodeSet | None:
        listed = self.get(name)
        from_text = OPTIONS[name].from_text
        if from_text and isinstance(listed, str | os.PathLike):
            listed = load(from_text)(str(listed), subject, notify)
        role = name.capitalize()
        if OPTIONS[name].of_elements:
            role = f"{role} {subject.noun}s"
        node_set = NodeSet.of(subject, listed, role)
        if node_set is None and name in self.problem_type.requires:
            raise InputError(f"{option(name)} lists no {subject.noun}s.")
        return node_set

    def formulation(self, elements: Elements, graph_name: str = "the graph") -> Formulation:
        """The problem on these elements. `graph_name` is for error messages."""
        read = self.read_for(elements)
        fields = read.with_role(Role.NODE_VALUES, Role.NODE_SET) | self.parameters
        fields["first_link"] = elements.indices.start
        limit = None if self.limit_name is None else self.given[self.limit_name]
        statement = Statement(self.limit_name, limit, fields, elements, graph_name)
        return load(self.problem_type.formulation).stated(statement)


def subject_of(name: str, elements: Elements) -> Elements:
    """What an option's values or members are: that which fails, or the network's nodes."""
    return elements if OPTIONS[name].of_elements else NodeElements(elements.network)


def _is_neutral(name: str, value: Any) -> bool:
    return name in OPTIONS and isinstance(value, str) and value == OPTIONS[name].neutral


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
    formulation = load(options.problem_type.formulation)(limit, **fields, **options.parameters)
    if formulation.options != recorded:
        raise ValueError("what is stored is not what the experiment was run with")
    return formulation
