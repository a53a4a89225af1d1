"""Notices, and on a terminal a text below them that is redrawn in place."""

import sys
from typing import TYPE_CHECKING, Self

from cnp_ray._support.exact import Number, shown
from cnp_ray._support.progress import Observer
from cnp_ray._support.text import printable
from cnp_ray.cli.output import tell

if TYPE_CHECKING:
    from rich.live import Live


class LiveText(Observer):
    _live: "Live | None" = None

    def __enter__(self) -> Self:
        if sys.stderr.isatty():
            from rich.console import Console
            from rich.live import Live

            console = Console(stderr=True, markup=False, emoji=False, highlight=False)
            self._live = Live(console=console, auto_refresh=False, transient=True)
            self._live.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._live:
            self._live.stop()

    def notify(self, text: str) -> None:
        if self._live:
            self._live.console.print("\n".join(map(printable, text.split("\n"))), soft_wrap=True)
        else:
            tell(text)

    def improved(self, objective: Number, objective_name: str) -> None:
        if self._live:
            text = f"Searching (Ctrl-C stops): {objective_name} {shown(objective)}"
            self._live.update(text, refresh=True)

    def bounded(self, bound: Number) -> None:
        if self._live:
            self._live.update(f"Proving (Ctrl-C stops): lower bound {shown(bound)}", refresh=True)
