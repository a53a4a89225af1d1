"""What `Result` and `Ranking` can both do: show themselves, plot, save, and become tables."""

import os
from fractions import Fraction
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from cnp_ray._support.errors import InputError
from cnp_ray._support.files import check_output, write_file
from cnp_ray.answers.measuring import SolveAnswer
from cnp_ray.answers.ranking import RankAnswer
from cnp_ray.api.calls import Origin
from cnp_ray.graph.subdivision import LINK_COLUMNS
from cnp_ray.outputs import files
from cnp_ray.outputs.views.base import View, view_of

if TYPE_CHECKING:
    import pandas
    import pyarrow
    from matplotlib.figure import Figure

_LABELS = ("node", "name", *LINK_COLUMNS)


class Presentable:
    """The methods of an answer.

    They need the network, which is kept in slots. So `vars`, `asdict` and `==` see only the
    documented attributes, and a pickle has those and the table.
    """

    __slots__ = ("_answer", "_columns", "_origin", "_view")
    _answer: SolveAnswer | RankAnswer
    _origin: Origin
    _view: View  # made on first use, so that a fault in wording cannot cost the answer
    _columns: dict[str, list[Any]]  # of an answer that was unpickled

    def __getstate__(self) -> tuple[dict[str, Any], dict[str, list[Any]] | None]:
        has_table = hasattr(self, "_answer") or hasattr(self, "_columns")
        return vars(self), self._table() if has_table else None

    def __setstate__(self, state: tuple[dict[str, Any], dict[str, list[Any]] | None]) -> None:
        vars(self).update(state[0])
        if state[1] is not None:
            object.__setattr__(self, "_columns", state[1])

    def plot(self) -> "Figure":
        """Draw the network before and after the deletion or, for a ranking, its curve.

        Returns
        -------
        matplotlib.figure.Figure
            A new figure, which a notebook shows.

        Raises
        ------
        InputError
            If this is a copy or was unpickled, and so lacks its network.
        """
        return self._with_network().draw().figure

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the answer to a file, as ``--output`` does.

        Parameters
        ----------
        path : path
            Its ending chooses the kind: a table as ``.csv``, everything as ``.json``, a page to
            explore as ``.html``, the marked network as ``.graphml`` or ``.gexf``, or the picture as
            ``.png``, ``.svg`` or ``.pdf``.

        Raises
        ------
        InputError
            If the file cannot be written or was an argument of the call, or as for `plot`.
        """
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"save needs the path of a file, not {type(path).__name__}.")
        view = self._with_network()
        origin = self._origin
        path = Path(os.path.expanduser(path))
        check_output(path, files.TEXT_FORMATS + files.IMAGE_FORMATS, origin.inputs)
        write_file(
            path, files.content(view, files.format_of(path), origin.graph_name, origin.command)
        )

    def to_arrow(self) -> "pyarrow.Table":
        """List the nodes or links, the most important first, with the columns of the CSV file.

        Returns
        -------
        pyarrow.Table
            The table. Labels keep their type if they are all whole numbers, and else are text.
        """
        import pyarrow

        columns = self._table().items()
        return pyarrow.table(
            {name: _for_arrow(values, name in _LABELS) for name, values in columns}
        )

    def to_pandas(self) -> "pandas.DataFrame":
        """List the same rows as `to_arrow`, with the labels as they are. It needs pandas.

        Returns
        -------
        pandas.DataFrame
            The table.
        """
        import pandas

        return pandas.DataFrame(self._table())

    def _repr_html_(self) -> str | None:
        """What a notebook shows. With None, it falls back on `repr`."""
        from cnp_ray.outputs.pages.summary import summary_markup

        return summary_markup(self._with_network()) if hasattr(self, "_answer") else None

    def _with_network(self) -> View:
        if not hasattr(self, "_answer"):
            raise InputError(
                f"This {type(self).__name__} lacks its network, as a copy or a pickle does. "
                "cnp_ray.evaluate(graph, it, ...) with the same options gives one that has it."
            )
        if not hasattr(self, "_view"):
            object.__setattr__(self, "_view", view_of(self._answer))
        return self._view

    def _table(self) -> dict[str, list[Any]]:
        if hasattr(self, "_columns"):
            return self._columns
        header, *rows = self._with_network().table()
        return {
            name: [float(row[at]) if isinstance(row[at], Fraction) else row[at] for row in rows]
            for at, name in enumerate(header)
        }


Public = TypeVar("Public", bound=Presentable)


def presented(public: Public, answer: SolveAnswer | RankAnswer, origin: Origin) -> Public:
    """A result or a ranking, with what it needs to show and to save itself."""
    object.__setattr__(public, "_answer", answer)  # it is frozen
    object.__setattr__(public, "_origin", origin)
    return public


def _for_arrow(values: list[Any], are_labels: bool) -> list[Any]:
    """The values as 64-bit integers if they fit. Otherwise labels are text, and figures floats."""
    known = (value for value in values if value is not None)
    fits = all(isinstance(value, Integral) and abs(int(value)) < 2**63 for value in known)
    convert = int if fits else str if are_labels else float
    return [None if value is None else convert(value) for value in values]
