"""The options that several commands share, and the decorators that add them."""

import functools
import inspect
from collections.abc import Callable, Container
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, get_args

from typer import Argument, Option
from typer.core import TyperCommand

from cnp_ray._support.errors import flag
from cnp_ray.cli.output import tell
from cnp_ray.problems.registry import OPTIONS

if TYPE_CHECKING:
    from cnp_ray.graph.model import Graph
    from cnp_ray.instances.sources import Reader
    from cnp_ray.problems.options import ProblemOptions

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
    "nodes": Annotated[
        str | None,
        Option(metavar="FILE", help="A table of nodes, with attributes, positions or names."),
    ],
    "add_edges": Annotated[
        list[str] | None,
        Option(metavar="FILE", help="A further table of edges. May be repeated."),
    ],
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
    "skip_zones": Annotated[
        bool, Option("--skip-zones", help="Leave out the zones of a TNTP road network.")
    ],
    "sheet": Annotated[str | None, Option(metavar="NAME", help="Which sheet of a workbook.")],
    "member": Annotated[str | None, Option(metavar="NAME", help="Which file in an archive.")],
}


_SHORT_FLAGS = {"k": ["-k"]}

Command = Callable[..., None]


def reads_graphs(command: Command) -> Command:
    """Gives a command the flags of `read_graph`, and passes a reader with those set as `read`."""

    def make(chosen: dict[str, Any], _: dict[str, Any]) -> Any:
        from cnp_ray.readers.reading import read_graph

        return functools.partial(read_graph, **chosen)

    return _with_options(command, "read", _READING, make)


def states_problem(
    *, leaving_out: Container[str] = (), hiding: Container[str] = ()
) -> Callable[[Command], Command]:
    """Gives a command a flag for each option of the registry, and passes them as `problem`.

    The command must also be decorated with `reads_graphs`. Flags in `hiding` are not in its help,
    and are there so that it can say why it refuses them.
    """

    def make(chosen: dict[str, Any], others: dict[str, Any]) -> Any:
        from cnp_ray.problems.options import ProblemOptions

        return ProblemOptions(others["read"].keywords["encoding"], **chosen)

    options = {
        name: Annotated[
            str | None,
            Option(
                flag(name),
                *_SHORT_FLAGS.get(name, []),
                metavar=known.metavar,
                help=known.help,
                hidden=name in hiding,
            ),
        ]
        for name, known in OPTIONS.items()
        if known.help and name not in leaving_out
    }
    return lambda command: _with_options(command, "problem", options, make)


def _with_options(
    command: Command,
    argument: str,
    options: dict[str, Any],
    make: Callable[[dict[str, Any], dict[str, Any]], Any],
) -> Command:
    """Replace one argument of a command by several options, from which `make` builds it.

    Typer reads a command's signature, so that is what changes.
    """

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


def one_graph(
    word: str, read: "Reader", prepare: Callable[["Graph"], "Graph"] = lambda graph: graph
) -> tuple["Graph", dict[str, str]]:
    """The graph of a file or a catalogue name, and the options that come with that name."""
    from cnp_ray.instances.sources import one_source

    source = one_source(word, tell)
    return source.read(read, tell, prepare), dict(source.defaults)


def with_protected(problem: "ProblemOptions", graph: "Graph") -> "ProblemOptions":
    """The options with the text of --protect turned into labels."""
    if (text := problem.get("protected")) is None:
        return problem
    from cnp_ray.readers.nodes.named import listed_in

    return problem.replace(protected=listed_in("protected", text, graph, tell, True)[0])


_HEADINGS = {
    "The problem": " ".join(["remove", *(name for name, known in OPTIONS.items() if known.help)]),
    "The search": "t_max prove max_iterations seed start variant workers cooperate address",
    "The answer": "as_json is_whole outputs plot",
    "Reading the graph": " ".join(_READING),
}


class GroupedHelp(TyperCommand):
    """A command whose --help lists its options under headings."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        left = {parameter.name: parameter for parameter in self.get_params(ctx)}
        groups = {"Arguments": [left.pop("graph")]}
        for heading, names in _HEADINGS.items():
            groups[heading] = [left.pop(name) for name in names.split() if name in left]
        for heading, parameters in (groups | {"Other": list(left.values())}).items():
            with formatter.section(heading):
                records = [parameter.get_help_record(ctx) for parameter in parameters]
                formatter.write_dl(list(filter(None, records)))
