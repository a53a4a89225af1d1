"""What `solve`, `evaluate` and `rank` share: their options, and handing over the answer."""

import functools
import shlex
import signal
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

from typer import Exit, Option

from cnp_ray._support.errors import InputError
from cnp_ray._support.files import check_output
from cnp_ray.cli import options
from cnp_ray.cli.output import FAILURE, INTERRUPTED, tell, write_output
from cnp_ray.outputs import files
from cnp_ray.problems.registry import Role

if TYPE_CHECKING:
    from cnp_ray._support.progress import Observer
    from cnp_ray.answers.request import Job
    from cnp_ray.graph.model import Graph
    from cnp_ray.outputs.view import View
    from cnp_ray.problems.options import ProblemOptions

Answer = TypeVar("Answer")

TMax = Annotated[float | None, Option(help="CPU seconds of search.  [default: 10]")]
Seed = Annotated[int, Option(help="The random seed.")]
Workers = Annotated[
    int | None,
    Option(help="Try this many seeds at once, on Ray.  [default: 1, or a cluster's cores]"),
]
All = Annotated[bool, Option("--all", help="List every node or link, however many there are.")]
Outputs = Annotated[
    list[Path] | None,
    Option(
        "--output",
        "-o",
        metavar="FILE",
        help="Also write the answer as .csv, .json, a page in .html, a picture, or the network "
        "with the answer marked as .graphml or .gexf. May be repeated.",
    ),
]
Plot = Annotated[
    Path | None, Option(metavar="FILE", help="Draw the answer to a .png, .svg or .pdf file.")
]


@dataclass(frozen=True)
class Delivery:
    """Where an answer is to go: the screen, files and a picture."""

    graph: str
    as_json: bool
    is_whole: bool
    outputs: list[Path]
    plot: Path | None

    def check(self, problem: "ProblemOptions", read: Any, *lists: str) -> None:
        """Refuse an output that cannot be written, or that would replace an input."""
        if not self.outputs and not self.plot:
            return
        specs = [*problem.with_role(Role.NODE_VALUES, Role.NODE_SET).values(), *lists]
        specs += filter(None, [read.keywords["nodes"], *(read.keywords["add_edges"] or ())])
        inputs = files.files_named([self.graph, *specs])
        for path in self.outputs:
            check_output(path, files.TEXT_FORMATS + files.IMAGE_FORMATS, inputs)
        if self.plot:
            check_output(self.plot, files.IMAGE_FORMATS, inputs)

    def read_graph(self, read: Any, problem: "ProblemOptions") -> tuple["Graph", dict[str, str]]:
        """The graph to search, and the options that come with its name."""
        writes_edges = any(files.format_of(path) in files.NETWORK_FORMATS for path in self.outputs)
        read = functools.partial(read, _keeps_edges=writes_edges or "delete" in problem.given)
        return options.one_graph(self.graph, read, problem.graph_to_search)

    def deliver(self, view: "View") -> None:
        try:
            print(view.json() if self.as_json else view.text(self.is_whole), flush=True)
        finally:  # a closed pipe must not cost the files
            self._write(view)
        if view.interrupted:
            tell("Interrupted: this is the best answer so far.")
            raise Exit(INTERRUPTED)

    def _write(self, view: "View") -> None:
        name, command = Path(self.graph).name, shlex.join(["cnp-ray", *sys.argv[1:]])
        for path in filter(None, [*self.outputs, self.plot]):
            write_output(path, files.content(view, files.format_of(path), name, command))


def answered(answer_job: Callable[["Job", "Observer"], Answer], job: "Job") -> Answer:
    """Run `solve_job` or `rank_job` with live progress. SIGTERM then acts like Ctrl-C."""
    from cnp_ray.cli.live import LiveText

    progress = LiveText()
    if job.backend:
        from cnp_ray.cli.display import Progress  # slow to import, for its tables

        progress = Progress()
    signal.signal(signal.SIGTERM, lambda *_: signal.raise_signal(signal.SIGINT))
    try:
        with progress:
            return answer_job(job, progress)
    except InputError:
        raise
    except (RuntimeError, ValueError) as error:
        tell(f"Error: {job.configuration.label} failed: {error}")
        raise Exit(FAILURE) from error
