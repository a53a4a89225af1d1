"""The options that several commands share, and the decorators that add them."""

import functools
import inspect
import re
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, get_args

from typer import Argument, Option
from typer.core import TyperCommand

from cnp_ray._support.errors import InputError, flag
from cnp_ray.cli.output import tell
from cnp_ray.problems.known_options import OPTIONS, Role
from cnp_ray.problems.registry import command_taking, options_of

if TYPE_CHECKING:
    from cnp_ray.graph.elements import Elements
    from cnp_ray.instances.sources import Reader, Target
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
        from cnp_ray.readers.reading import read_network

        return functools.partial(read_network, **chosen)

    return _with_options(command, "read", _READING, make)


def states_problem(name: str | None = None) -> Callable[[Command], Command]:
    """Gives a command a flag for each problem option, and passes them as `problem`.

    With a `name`, only the options that the registry lists for that command are in the help. The
    others are there so that the command can say where they belong. The command must also be
    decorated with `reads_graphs`.
    """
    known = [option for option in OPTIONS if not OPTIONS[option].is_derived]
    offered = known if name is None else options_of(name)

    def make(chosen: dict[str, Any], others: dict[str, Any]) -> Any:
        from cnp_ray.problems.options import ProblemOptions

        for option, value in chosen.items():
            if value is not None and option not in offered:
                raise InputError(
                    f"`cnp-ray {name}` cannot be combined with {flag(option)}. "
                    f"Use `cnp-ray {command_taking(option)}`."
                )
        return ProblemOptions(others["read"].keywords["encoding"], **chosen)

    flags = {option: _problem_flag(option, is_offered=option in offered) for option in known}
    return lambda command: _with_options(command, "problem", flags, make)


def _problem_flag(name: str, is_offered: bool) -> Any:
    known = OPTIONS[name]
    text = re.sub(r"`(\w+)`", lambda it: flag(it[1]) if it[1] in OPTIONS else it[0], known.help)
    if known.role is Role.NODE_SET and not known.from_text:
        text += " A file, or a,b,c."
    names = flag(name), *_SHORT_FLAGS.get(name, [])
    return Annotated[
        str | None, Option(*names, metavar=known.metavar, help=text, hidden=not is_offered)
    ]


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

    kind = inspect.Parameter.KEYWORD_ONLY
    parameters = []
    for parameter in inspect.signature(command).parameters.values():
        if parameter.name != argument:
            parameters.append(parameter.replace(kind=kind))
            continue
        for name, annotation in options.items():
            default = False if get_args(annotation)[0] is bool else None
            parameters.append(inspect.Parameter(name, kind, default=default, annotation=annotation))
    with_options.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_options.__annotations__ = {p.name: p.annotation for p in parameters}
    return with_options


def one_graph(word: str, read: "Reader", problem: "ProblemOptions") -> "Target":
    """The graph of a file or a catalogue name, and the options that come with that name."""
    from cnp_ray.instances.sources import target_named

    return target_named(word, problem, read, tell)


def with_lists_read(problem: "ProblemOptions", elements: "Elements") -> "ProblemOptions":
    """The options with labels in place of the text of a flag such as --protect."""
    from cnp_ray.problems.options import subject_of
    from cnp_ray.readers.nodes.named import listed_in

    lists = {}
    for name, text in problem.with_role(Role.NODE_SET).items():
        if not OPTIONS[name].from_text:
            subject = subject_of(name, elements)
            lists[name], _ = listed_in(name, text, subject, tell, takes_parallel=True)
    return problem.replace(**lists)


_HEADINGS = {
    "The problem": " ".join(
        ["remove", *(name for name in OPTIONS if not OPTIONS[name].is_derived)]
    ),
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
