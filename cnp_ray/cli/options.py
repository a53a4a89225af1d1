"""Options that several commands share."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from cnp_ray._errors import InputError
from cnp_ray.cli.output import tell

if TYPE_CHECKING:
    from cnp_ray.graph.model import Graph
    from cnp_ray.instances.selection import Reader

Folder = Annotated[Path, Argument(metavar="DIR", help="An experiment folder.")]
GraphName = Annotated[
    str, Argument(metavar="GRAPH", help="A graph file, or a name from `instances list`.")
]
K = Annotated[
    str | None,
    Option(
        "--k",
        "-k",
        metavar="K|P%",
        help="Nodes to delete: a count or a share. Standard graphs have their own.",
    ),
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


def reads_graphs(command: Callable[..., None]) -> Callable[..., None]:
    """Gives a command the options above, and hands it what they make as its argument `read`."""
    defaults = {name: False if name == "skip_incomplete" else None for name in _READING}

    @functools.wraps(command)
    def with_options(**arguments: Any) -> None:
        from cnp_ray.graph.reading import read_graph

        chosen = {name: arguments.pop(name) for name in _READING}
        command(**arguments, read=functools.partial(read_graph, **chosen))

    own = [p for p in inspect.signature(command).parameters.values() if p.name != "read"]
    added = [
        inspect.Parameter(
            name, inspect.Parameter.KEYWORD_ONLY, default=defaults[name], annotation=a
        )
        for name, a in _READING.items()
    ]
    with_options.__signature__ = inspect.Signature([*own, *added])  # type: ignore[attr-defined]
    with_options.__annotations__ = {p.name: p.annotation for p in [*own, *added]}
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
