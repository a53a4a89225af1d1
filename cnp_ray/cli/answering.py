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
from cnp_ray._support.faults import described
from cnp_ray._support.files import check_output
from cnp_ray.cli import options
from cnp_ray.cli.output import FAILURE, INTERRUPTED, tell, write_output
from cnp_ray.outputs import files
from cnp_ray.problems.known_options import Role

if TYPE_CHECKING:
    from cnp_ray._support.progress import Observer
    from cnp_ray.answers.measuring import SolveAnswer
    from cnp_ray.answers.ranking import RankAnswer
    from cnp_ray.answers.request import Job
    from cnp_ray.instances.sources import Target
    from cnp_ray.outputs.views.base import View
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

    def read_graph(self, read: Any, problem: "ProblemOptions") -> "Target":
        """The graph to search, and the options that come with its name."""
        writes_edges = any(files.format_of(path) in files.NETWORK_FORMATS for path in self.outputs)
        read = functools.partial(read, keeps_edges=writes_edges or "delete" in problem.given)
        return options.one_graph(self.graph, read, problem)

    def deliver(self, answer: "SolveAnswer | RankAnswer") -> None:
        """Print the answer and write its files. If one of these fails, the others still go out."""
        from cnp_ray.outputs.views.base import view_of

        view = functools.cache(lambda: view_of(answer))
        try:
            is_worded = self._print(answer, view)
        finally:  # a closed pipe must not cost the files
            written = [self._write(path, view) for path in [*self.outputs, self.plot] if path]
        if answer.interrupted:
            tell("Interrupted: this is the best answer so far.")
            raise Exit(INTERRUPTED)
        if not is_worded or not all(written):
            raise Exit(FAILURE)

    def _print(self, answer: "SolveAnswer | RankAnswer", view: Callable[[], "View"]) -> bool:
        """Print the answer or, if it cannot be worded, its bare solution. False for the latter."""
        from cnp_ray.outputs.encoding import json_text

        try:
            text = view().json() if self.as_json else view().text(self.is_whole)
        except Exception as error:
            tell(f"Error: only the bare answer follows, because of a fault ({described(error)}).")
            print(json_text(answer.bare()), flush=True)
            return False
        print(text, flush=True)
        return True

    def _write(self, path: Path, view: Callable[[], "View"]) -> bool:
        """Write one file, and return whether that worked."""
        name = Path(self.graph).name
        command = shlex.join(["cnp-ray", *sys.argv[1:]])
        try:
            write_output(path, files.content(view(), files.format_of(path), name, command))
        except InputError as error:
            tell(f"Error: {error}")
        except Exception as error:
            tell(f"Error: {path} was not written, because of a fault ({described(error)}).")
        else:
            return True
        return False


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
