"""The options that state a problem. Like `registry.py`, this module imports nothing heavy."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

from cnp_ray._support.checks import whole_number
from cnp_ray._support.errors import InputError, option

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
    """One option, from which its flag, its keyword and its key in a plan file are all made."""

    role: Role
    metavar: str = ""
    help: str = ""  # for --help and for docstrings. Other options are named in backticks
    of_elements: bool = False  # it is about what fails, so about links if those are deleted
    neutral: Any = None  # the value that states the same problem as leaving it out
    parse: Callable[[Any], Any] = str  # checks a parameter, given as text or as a Python value
    parameter_type: type = str  # what a parameter is in a plan file
    from_text: str | None = None  # `module:function` that finds the node set which a text names
    not_for: tuple[str, ...] = ()  # commands that lack it, although their problems take it
    is_derived: bool = False  # it is recorded, but never given


def _hops(given: Any) -> int:
    is_digits = isinstance(given, str) and re.fullmatch(r"[0-9]{1,99}", given)
    return whole_number("hops", int(given) if is_digits else given, 1, 10**100)


def _deleted_kind(given: Any) -> str:
    if not isinstance(given, str) or given not in ("edges", "links"):
        raise InputError(f"{option('delete')} must be nodes or edges, not {given!r}.")
    return "edges"


def one_of(name: str, *choices: str) -> Callable[[Any], str]:
    """The `parse` of a parameter that must be one of these words."""

    def parse(given: Any) -> str:
        if not isinstance(given, str) or given not in choices:
            raise InputError(f"{name} must be {' or '.join(choices)}, not {given!r}.")
        return given

    return parse


# Folders record a problem's options in this order, and seeds depend on it. Add new ones at the end.
OPTIONS = {
    "k": ProblemOption(
        Role.LIMIT,
        "K|P%",
        "How many nodes to delete: a count, or a share such as 5%. Standard graphs have their own.",
    ),
    "budget": ProblemOption(
        Role.LIMIT,
        "B|P%",
        "With `cost`: the most that the deleted nodes may cost together, or a share of all costs.",
    ),
    "max_component": ProblemOption(
        Role.LIMIT,
        "C|P%",
        "Delete the fewest or cheapest nodes that leave no component above this size or weight.",
    ),
    "nodes": ProblemOption(Role.LIMIT, is_derived=True),  # the length of a ranking
    "cost": ProblemOption(
        Role.NODE_VALUES,
        "SPEC",
        "What deleting each node costs: a node attribute, degree, FILE[:COLUMN], "
        "or standard for the benchmark's.",
        of_elements=True,
    ),
    "weight": ProblemOption(
        Role.NODE_VALUES,
        "SPEC",
        "What each node stands for, given like `cost`. A pair counts the product of its weights.",
    ),
    "default_cost": ProblemOption(Role.DEFAULT, "V", "The cost of nodes that `cost` leaves out."),
    "default_weight": ProblemOption(
        Role.DEFAULT, "V", "The weight of nodes that `weight` leaves out."
    ),
    "delete": ProblemOption(
        Role.PARAMETER,
        "nodes|edges",
        "What fails: nodes, as by default, or links. Limits, `cost`, `protected` and solutions "
        "then refer to links, each by its id or its two ends. Parallel links count singly.",
        neutral="nodes",
        parse=_deleted_kind,
    ),
    "sources": ProblemOption(
        Role.NODE_SET,
        "NODES|ATTRIBUTE",
        "Cut off as much weight as possible from these nodes: a list, a file, or an attribute "
        "that is true, 1 or yes.",
        from_text="cnp_ray.readers.nodes.named:sources_in",
    ),
    "hops": ProblemOption(
        Role.PARAMETER,
        "D",
        "Count only the pairs that are at most this many edges apart.",
        parse=_hops,
        parameter_type=int,
    ),
    "measure": ProblemOption(
        Role.PARAMETER,
        "pairs|largest",
        "What an order of deletion brings down: the connected pairs, as by default in `rank`, or "
        "the largest component.",
        parse=one_of("measure", *MEASURES),
    ),
    "protected": ProblemOption(
        Role.NODE_SET,
        "NODES",
        "Nodes that may not be deleted.",
        of_elements=True,
        neutral=(),
        not_for=("launch",),
    ),
}


def options_with(*roles: Role) -> list[str]:
    """The names of the options that have one of these roles."""
    return [name for name, known in OPTIONS.items() if known.role in roles]


def named(name: str) -> str:
    """An option for a message. `delete` is only ever at fault for links, so it says so."""
    return option(name, "edges") if name == "delete" else option(name)
