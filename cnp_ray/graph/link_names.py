"""How links are named, and found again: by an id, or by their two ends."""

import itertools
import json
import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cnp_ray.graph.model import Network, Nodes, label_index

Indices = NDArray[np.int64]

_BETWEEN_ENDS = re.compile(r"(?=(\s*(?:--|<?->|[-\u2013:|/])\s*|\s+))")
_NEEDS_QUOTES = re.compile(r'--|#|"|^\s|\s$|^$')
_LABEL = re.compile(r'("(?:[^"\\]|\\.)*"|.+?) -- (.+)', re.DOTALL)
_LONGEST_TEXT = 500  # that is split in every way, which takes time quadratic in its length
_NO_LINKS = range(0)


@dataclass(frozen=True, eq=False)
class LinkNames:
    """The links of a network, in the order of its file.

    A link's *label* is its id. Without ids it is `a -- b`, and parallel links are `a -- b #1` and
    `a -- b #2`. A *reference* is a label, two ends as text, or a tuple of them. The tuple may
    have a third item: the link's id, or its number among parallel links.
    """

    network: Network
    ends: Nodes  # a row of two nodes for each link
    ids: Sequence[str] = ()
    other_ids: Mapping[str, int] = field(default_factory=dict)  # of two-way links' second rows

    def __len__(self) -> int:
        return len(self.ends)

    @cached_property
    def _by_ends(self) -> tuple[Indices, Indices]:
        """The links sorted by their pairs of ends, and the keys of those pairs."""
        keys = pair_keys(self.ends[:, 0], self.ends[:, 1])
        order = np.argsort(keys, kind="stable")
        return order, keys[order]

    @cached_property
    def parallel_numbers(self) -> Indices:
        """Each link's number among those with the same ends, from 1. It is 0 for a single link."""
        order, keys = self._by_ends
        first = np.searchsorted(keys, keys)
        numbers = np.zeros(len(keys), np.int64)
        is_parallel = np.searchsorted(keys, keys, "right") - first > 1
        numbers[order] = (np.arange(len(keys)) - first + 1) * is_parallel
        return numbers

    def end_labels(self, link: int) -> tuple[Hashable, Hashable]:
        tail, head = self.ends[link].tolist()
        return self.network.labels[tail], self.network.labels[head]

    def _suffix(self, link: int) -> str:
        return f" #{number}" if (number := self.parallel_numbers[link]) else ""

    def label(self, link: int) -> str:
        if self.ids:
            return self.ids[link]
        return " -- ".join(map(_quoted, self.end_labels(link))) + self._suffix(link)

    def labels(self) -> list[str]:
        return list(map(self.label, range(len(self))))

    def shown(self, link: int) -> str:
        """A link as people should see it: any id, and its ends with their names."""
        ends = " -- ".join(map(self.network.shown, self.ends[link].tolist()))
        return f"{self.ids[link]} ({ends})" if self.ids else ends + self._suffix(link)

    def reference(self, link: int) -> Hashable:
        """A link as programs get it: its id or else its ends, with any number among parallels."""
        if self.ids:
            return self.ids[link]
        number = int(self.parallel_numbers[link])
        return (*self.end_labels(link), number) if number else self.end_labels(link)

    @cached_property
    def _by_id(self) -> dict[str, int]:
        return {**self.other_ids, **{link_id: link for link, link_id in enumerate(self.ids)}}

    @cached_property
    def _nodes(self) -> dict[Hashable, int]:
        return label_index(self.network)

    @cached_property
    def _place_by_ends(self) -> Indices:
        """Each link's place in `_by_ends`."""
        return np.argsort(self._by_ends[0])

    def find(self, references: Sequence[Any], takes_parallel: bool) -> tuple[Indices, Indices]:
        """The rows of these references, and the links that they name or -1.

        Two ends name the first of their parallel links that has not been named yet. With
        `takes_parallel` they name the remaining ones too, which then follow at the end.
        """
        choices = list(map(self._choices, references))
        taken = {fitting[0] for fitting in choices if len(fitting) == 1}
        # References to the same ends share one iterator, so parallel links are walked only once.
        untaken = {
            fitting: itertools.filterfalse(taken.__contains__, fitting) for fitting in choices
        }
        places = [next(untaken[fitting], fitting[0]) if fitting else -1 for fitting in choices]
        rows = list(range(len(choices)))
        if takes_parallel:
            last_rows = {fitting: row for row, fitting in enumerate(choices)}
            for fitting, row in last_rows.items():
                rest = list(untaken[fitting])
                places += rest
                rows += [row] * len(rest)
        links = np.array(places, np.int64)
        links[links >= 0] = self._by_ends[0][links[links >= 0]]
        return np.array(rows, np.int64), links

    def _choices(self, reference: Any) -> range:
        """The places in `_by_ends` of all links that fit a reference.

        A text that can be read in two ways fits none.
        """
        if isinstance(reference, tuple | list | np.ndarray):
            return self._between(*reference) if len(reference) in (2, 3) else _NO_LINKS
        text = str(reference)
        if text in self._by_id:
            return self._with_id(text)
        readings = {self._between(*ends) for ends in _splits(text)} - {_NO_LINKS}
        return readings.pop() if len(readings) == 1 else _NO_LINKS

    def _with_id(self, link_id: str) -> range:
        place = int(self._place_by_ends[self._by_id[link_id]])
        return range(place, place + 1)

    def _between(self, tail: Any, head: Any, which: Any = None) -> range:
        """The places of the links between two nodes. `which` picks one, by its id or number."""
        ends = [self._node(tail), self._node(head)]
        if -1 in ends:
            return _NO_LINKS
        _, keys = self._by_ends
        key = min(ends) << 32 | max(ends)
        parallel = range(keys.searchsorted(key), keys.searchsorted(key + 1))
        if which is None:
            return parallel
        if isinstance(which, str):
            is_there = which in self._by_id and self._with_id(which).start in parallel
            return self._with_id(which) if is_there else _NO_LINKS
        if isinstance(which, Real) and 1 <= float(which) <= len(parallel) and not which % 1:
            number = int(float(which))
            return parallel[number - 1 : number]
        return _NO_LINKS

    def _node(self, label: Any) -> int:
        by_text = self._nodes.get(str(label), -1)
        return self._nodes.get(label, by_text) if isinstance(label, Hashable) else by_text


def pair_keys(tails: Nodes, heads: Nodes) -> Indices:
    """A number for each pair of nodes, which is the same in either direction."""
    return np.minimum(tails, heads).astype(np.int64) << 32 | np.maximum(tails, heads)


def _quoted(label: Hashable) -> str:
    text = str(label)
    return json.dumps(text, ensure_ascii=False) if _NEEDS_QUOTES.search(text) else text


def _unquoted(text: str) -> str:
    try:
        return json.loads(text) if text.startswith('"') else text
    except ValueError:
        return text


def _splits(text: str) -> Iterator[tuple[str, str, int | None]]:
    """Every way to read a text as two ends and a number. Labels may hold the separators too."""
    number = None
    if numbered := re.search(r" #([0-9]{1,9})\Z", text):
        text = text[: numbered.start()]
        number = int(numbered[1])
    if label := _LABEL.fullmatch(text):
        yield _unquoted(label[1]), _unquoted(label[2]), number
    elif len(text) <= _LONGEST_TEXT:
        for gap in _BETWEEN_ENDS.finditer(text):
            yield _unquoted(text[: gap.start()]), _unquoted(text[gap.end(1) :]), number


@dataclass(frozen=True, eq=False)
class NodeAndLinkLabels(Sequence[Hashable]):
    """The labels of a subdivision. Those of the links are made on request, as few are needed."""

    _nodes: Sequence[Hashable]
    _links: LinkNames

    def __len__(self) -> int:
        return len(self._nodes) + len(self._links)

    def __getitem__(self, place: Any) -> Any:
        if isinstance(node := range(len(self))[place], range):
            return [self[one] for one in node]
        link = node - len(self._nodes)
        return self._nodes[node] if link < 0 else self._links.label(link)
