"""Finds a graph's nodes by their labels, as files and spreadsheets write them."""

import difflib
import re
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from functools import cached_property
from typing import Any
from unicodedata import normalize

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from cnp_ray._support.text import xml_safe
from cnp_ray.readers.look_alikes import as_read
from cnp_ray.readers.tables.cells import as_mask
from cnp_ray.readers.tables.model import text_of
from cnp_ray.readers.tables.names import AS_FLOAT

Matches = NDArray[np.int64]  # a node for each cell, or -1

_MOST_COMPARED = 20_000  # labels, when looking for a typing slip. More would delay the error


class Labels:
    """A graph's labels, and any names that are shown for them."""

    def __init__(
        self, labels: Sequence[Hashable], names: Sequence[str | None] = (), noun: str = "node"
    ) -> None:
        """`noun` is what messages call the things with these labels."""
        self.labels = labels
        self._names = names
        self.noun = noun
        self.texts = text_of(labels, keeps_missing=True)

    def __len__(self) -> int:
        return len(self.labels)

    def find(self, cells: Any) -> Matches:
        """The node that each cell names. `cells` is a list, or an Arrow array of text.

        A cell that is no label may be one behind a spreadsheet's apostrophe, a whole number that
        is written as 12.0, a label as it comes out of a text file, or a node's shown name.
        """
        cells = cells if isinstance(cells, pa.Array) else text_of(cells)
        found = _places(cells, self.texts)
        if len(missed := np.flatnonzero((found < 0) & as_mask(cells.is_valid()))):
            mended = pc.replace_substring_regex(cells.take(missed), "^'", "")
            is_float = pc.match_substring_regex(mended, f"^{AS_FLOAT}$")
            whole = [_whole(cell) for cell in mended.filter(is_float).to_pylist()]
            mended = pc.replace_with_mask(mended, is_float, text_of(whole))
            is_changed = not mended.equals(cells.take(missed))
            again = _places(mended, self.texts) if is_changed else found[missed]
            others, nodes = self._other_spellings
            found[missed] = np.where(again < 0, nodes[_places(mended, others)], again)
        return found

    @cached_property
    def _other_spellings(self) -> tuple[Any, Matches]:
        """The texts that stand for just one node without being its label, and their nodes."""
        is_odd = as_mask(pc.match_substring_regex(self.texts, r"^ | $|[^ -~]"))
        odd = {node: str(self.labels[node]) for node in np.flatnonzero(is_odd).tolist()}
        pairs = {(as_read(text), node) for node, text in odd.items()}
        pairs |= {(normalize("NFC", xml_safe(text)), node) for node, text in odd.items()}
        pairs |= {(name, node) for node, name in enumerate(self._names) if name}
        uses = Counter(text for text, _ in pairs)
        nodes = {text: node for text, node in pairs if uses[text] == 1}
        return text_of(list(nodes)), np.array([*nodes.values(), -1])

    def near_matches(self, cells: Any, nodes: Matches) -> Iterator[tuple[int, int]]:
        """The cells that differ from one of these nodes only in case, spaces or leading zeros.

        Each is given as its place and that node.
        """
        places = _places(_loosely(cells), _loosely(self.texts.take(nodes)))
        return ((place, nodes[places[place]]) for place in np.flatnonzero(places >= 0).tolist())

    def meant_by(self, cell: str) -> Hashable | None:
        """The label that a cell was probably meant to be, if there is one."""
        for _, node in self.near_matches(text_of([cell]), np.arange(len(self))):
            return self.labels[node]
        compared = self.texts[:_MOST_COMPARED].to_pylist()
        return next(iter(difflib.get_close_matches(cell[:200], compared, 1, 0.8)), None)

    def in_order_of_numbers(self) -> Matches | None:
        """The nodes 0, 1, 2 ... or 1, 2, 3 ..., if those are the labels."""
        first = int(self.find(["0"])[0] < 0)
        found = _places(pa.array(np.arange(len(self)) + first).cast(pa.large_string()), self.texts)
        return None if (found < 0).any() else found


def _places(cells: Any, among: Any) -> Matches:
    """Where each cell is in `among`, or -1."""
    if 4 * len(cells) > len(among):
        return np.asarray(pc.index_in(cells, among, skip_nulls=True).fill_null(-1)).astype(np.int64)
    # Hashing a few cells is much faster than hashing a million labels.
    wanted = np.flatnonzero(as_mask(pc.is_in(among, cells, skip_nulls=True)))
    places = pc.index_in(cells, among.take(wanted), skip_nulls=True).fill_null(-1)
    return np.append(wanted, -1)[np.asarray(places)]


def _whole(cell: str) -> str:
    if re.search(r",000$", cell):  # 1,000 need not be node 1
        return cell
    number = float(cell.replace(",", "."))
    return str(int(number)) if number.is_integer() else cell


def _loosely(texts: Any) -> Any:
    bare = pc.replace_substring_regex(pc.utf8_lower(texts), r"[\s\pZ]", "")
    return pc.replace_substring_regex(bare, r"(^|\D)0+(\d)", r"\1\2")


def has_digit(cell: str) -> bool:
    return bool(re.search(r"\d", cell))
