"""The `cnp-ray` command. Its modules import heavy libraries only inside their commands."""

import atexit
import gc
import os
import sys
from typing import Annotated

import typer

from cnp_ray._support.errors import InputError, command_line
from cnp_ray._version import __version__
from cnp_ray.cli import evaluate, experiments, instances, rank, report, solve, status, verify
from cnp_ray.cli.options import GroupedHelp
from cnp_ray.cli.output import BAD_INPUT, FAILURE, tell

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)
app.command(cls=GroupedHelp)(solve.solve)
app.command(cls=GroupedHelp)(evaluate.evaluate)
app.command(cls=GroupedHelp)(rank.rank)
for command in (
    experiments.launch,
    experiments.resume,
    status.status,
    report.report,
    verify.verify,
):
    app.command()(command)
app.add_typer(instances.app, name="instances")


def _show_version(is_asked: bool) -> None:
    if is_asked:
        print(f"cnp-ray {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    _version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Find the nodes whose deletion breaks a network up most, and benchmark solvers."""


def main() -> None:
    # Collecting among the libraries' long-lived objects would take a fifth of a short command.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    sys.path.append(os.getcwd())  # for --variants my_module:factory
    sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    try:
        with command_line():
            app(prog_name="cnp-ray")
    except InputError as error:
        tell(f"Error: {error}")
        sys.exit(BAD_INPUT)
    except OSError as error:
        tell(f"Error: {error}")
        sys.exit(FAILURE)
    except MemoryError:
        tell("Error: this machine does not have enough memory for that.")
        sys.exit(FAILURE)
