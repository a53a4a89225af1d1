"""Options that several commands share."""

import functools
import inspect
from collections.abc import Callable, Container
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, get_args

from typer import Argument, Option
from typer.core import TyperCommand

from cnp_ray._support.errors import InputError
from cnp_ray._support.text import flag
from cnp_ray.cli.output import tell

if TYPE_CHECKING:
    from cnp_ray.graph.model import Graph
    from cnp_ray.instances.selection import Reader

Folder = Annotated[Path, Argument(metavar="DIR", help="An experiment folder.")]
GraphName = Annotated[
    str, Argument(metavar="GRAPH", help="A graph file, or a name from `instances list`.")
]
MaxIterations = Annotated[
    int | None,
    Option(help="Stop after this many shakes. Without --t-max, independent runs repeat."),
]
Workers = Annotated[int | None, Option(help="Runs at a time.  [default: one a core]")]
Cooperate = Annotated[
    bool,
    Option("--cooperate", help="Let VNS-A's seeds share solutions. They are then not independent."),
]
Address = Annotated[
    str | None,
    Option(metavar="HOST:PORT", help="Use this Ray cluster. `local` ignores RAY_ADDRESS."),
]
Json = Annotated[bool, Option("--json", help="Print JSON.")]

_READING = {
    "format": Annotated[
        str | None, Option("--format", help="The graph file's format, if detection fails.")
    ],
    "columns": Annotated[
        str | None,
        Option(metavar="A,B", help="An edge table's endpoint columns: names, or numbers from 1."),
    ],
    "header": Annotated[
        bool | None,
        Option(
            "--header/--no-header",
            help="Whether an edge table has a header row.",
            show_default=False,
        ),
    ],
    "encoding": Annotated[
        str | None, Option(help="The graph file's text encoding, such as cp1251.")
    ],
    "skip_incomplete": Annotated[
        bool, Option("--skip-incomplete", help="Drop rows that lack one of their two nodes.")
    ],
    "sheet": Annotated[str | None, Option(metavar="NAME", help="Which sheet of a workbook.")],
    "member": Annotated[str | None, Option(metavar="NAME", help="Which file in an archive.")],
}


_ASKING = {
    "k": ("K|P%", "Nodes to delete: a count or a share. Standard graphs have their own."),
    "budget": ("B|P%", "With --cost: the most that the deleted nodes may cost together."),
    "max_component": (
        "C|P%",
        "Delete the fewest or cheapest nodes that leave no component larger.",
    ),
    "cost": (
        "SPEC",
        "What deleting each node costs: a node attribute, degree, FILE[:COLUMN], "
        "or standard for the benchmark's.",
    ),
    "weight": ("SPEC", "What each node stands for: a pair counts the product of its weights."),
    "hops": ("D", "Count only the pairs that are at most D edges apart."),
}

Command = Callable[..., None]


def reads_graphs(command: Command) -> Command:
    """Gives a command the options for reading, and hands it what they make as `read`."""

    def make(chosen: dict[str, Any], _: dict[str, Any]) -> Any:
        from cnp_ray.readers.reading import read_graph

        return functools.partial(read_graph, **chosen)

    return _with_options(command, "read", _READING, make)


def asks_only(*names: str) -> Callable[[Command], Command]:
    return functools.partial(asks, names=names)


def asks(command: Command, names: Container[str] = _ASKING) -> Command:
    """Likewise the options that say what the question is, as `asked`. It needs `read` too."""

    def make(chosen: dict[str, Any], others: dict[str, Any]) -> Any:
        from cnp_ray.problems.options import ProblemOptions

        return ProblemOptions(**chosen, encoding=others["read"].keywords["encoding"])

    options = {
        name: Annotated[
            str | None, Option(flag(name), *["-k"] * (name == "k"), metavar=metavar, help=text)
        ]
        for name, (metavar, text) in _ASKING.items()
        if name in names
    }
    return _with_options(command, "asked", options, make)


def _with_options(
    command: Command,
    argument: str,
    options: dict[str, Any],
    make: Callable[[dict[str, Any], dict[str, Any]], Any],
) -> Command:
    """The options take the argument's place in the command's signature."""

    @functools.wraps(command)
    def with_options(**arguments: Any) -> None:
        chosen = {name: arguments.pop(name) for name in options}
        command(**arguments, **{argument: make(chosen, arguments)})

    kind, parameters = inspect.Parameter.KEYWORD_ONLY, []
    for own in inspect.signature(command).parameters.values():
        if own.name != argument:
            parameters.append(own.replace(kind=kind))
            continue
        for name, annotation in options.items():
            default = False if get_args(annotation)[0] is bool else None
            parameters.append(inspect.Parameter(name, kind, default=default, annotation=annotation))
    with_options.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_options.__annotations__ = {p.name: p.annotation for p in parameters}
    return with_options


def one_graph(word: str, read: "Reader") -> tuple["Graph", int | None]:
    """The graph, and its standard k if it has one."""
    from cnp_ray.instances.selection import GROUPS, Source, find_sources

    if Path(word).is_file():
        sources = [Source(Path(word))]
    elif word.lower() in GROUPS or len(sources := find_sources(word, tell)) > 1:
        raise InputError(f"{word} names several graphs. Give one, or use `cnp-ray launch`.")
    graph = sources[0].read(read)
    if graph.notice and not sources[0].name:
        tell(f"{word}: {graph.notice}")
    return graph, sources[0].k


_HEADINGS = {
    "The question": "k budget max_component cost weight hops measure protect",
    "The search": "t_max prove max_iterations seed start variant workers cooperate address",
    "The answer": "as_json is_whole outputs plot",
    "Reading the graph": "format columns header encoding skip_incomplete sheet member",
}


class GroupedHelp(TyperCommand):
    def format_options(self, ctx: Any, formatter: Any) -> None:
        left = {parameter.name: parameter for parameter in self.get_params(ctx)}
        groups = {"Arguments": [left.pop("graph")]}
        for heading, names in _HEADINGS.items():
            groups[heading] = [left.pop(name) for name in names.split() if name in left]
        for heading, parameters in (groups | {"Other": list(left.values())}).items():
            with formatter.section(heading):
                formatter.write_dl([parameter.get_help_record(ctx) for parameter in parameters])
