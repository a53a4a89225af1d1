"""What two columns' values say for and against their being an edge's nodes."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from cnp_ray.graph.model import build_graph, sorted_distinct
from cnp_ray.graph.residual import component_sizes
from cnp_ray.readers.tables.profiles import Profile

# About the logarithm of the odds that a sign gives, rounded from a fit to random tables.
POINTS = {
    "shared_words": 5,
    "words": 3.5,
    "alike": 2.5,
    "same_range": 3,
    "numbered_through": 3,
    "ordered": 1.5,
    "avoids_loops": 3.5,
    "avoids_repeats": 9.5,
    "repeats_whole_edges": 4.5,
    "loops": -8,
    "repeats": -2.5,
    "stars": -3.5,
    "classes": -1.5,
    "counter": -5.5,
    "times": -6,
    "fractions": -4.5,
    "gaps": -6,
}


@dataclass
class Pair:
    """Two columns. Each method named in POINTS says how strongly that sign shows, from 0 to 1."""

    a: Profile
    b: Profile

    def points(self) -> float:
        return sum(points * getattr(self, sign)() for sign, points in POINTS.items())

    def explains(self, other: "Pair") -> bool:
        """Whether `other` holds the same edges, under the same or other names, or as classes."""
        codes = np.array([self.a.codes, self.b.codes], np.int64)
        other_codes = np.array([other.a.codes, other.b.codes], np.int64)
        if {id(self.a), id(self.b)} & {id(other.a), id(other.b)}:
            return np.array_equal(np.sort(codes, 0), np.sort(other_codes, 0))
        is_known = (codes >= 0) & (other_codes >= 0)
        codes = codes[is_known]
        other_codes = other_codes[is_known]
        matches = len(sorted_distinct(codes << 32 | other_codes))
        names = len(sorted_distinct(codes))
        if names > 0.75 * len(codes):  # names that hardly recur would explain anything
            names = min(names, len(sorted_distinct(other_codes)))
        return 0 < matches <= 1.05 * names

    @cached_property
    def _shared(self) -> tuple[int, float]:
        """The number of names in both columns, and the self-loops that chance would give."""
        a, b = self.a, self.b
        names, in_a, in_b = np.intersect1d(a.names, b.names, True, return_indices=True)
        return len(names), float(a.uses[in_a] @ b.uses[in_b]) / len(a.codes)

    @property
    def name_count(self) -> int:
        return len(self.a.names) + len(self.b.names) - self._shared[0]

    @property
    def shared_part(self) -> float:
        return self._shared[0] / (self.name_count + 1)

    @cached_property
    def _ends(self) -> tuple[NDArray[np.int64], NDArray[np.int32]]:
        is_whole = (self.a.codes >= 0) & (self.b.codes >= 0)
        return self.a.codes[is_whole].astype(np.int64), self.b.codes[is_whole]

    @cached_property
    def _loops(self) -> int:
        return int(np.count_nonzero(np.equal(*self._ends)))

    @cached_property
    def _edge_count(self) -> int:
        return len(sorted_distinct(self._ends[0] << 32 | self._ends[1]))

    @cached_property
    def _surplus(self) -> float:
        """How many more distinct edges there are than shuffled columns give.

        The unit is about three standard deviations.
        """
        a, b = self._ends
        shuffled = (np.random.default_rng(seed).permutation(b) for seed in range(2))
        expected = sum(len(sorted_distinct(a << 32 | other)) for other in shuffled) / 2
        return (self._edge_count - expected) / (3 * math.sqrt(min(len(a) - expected, expected) + 1))

    @cached_property
    def _range(self) -> tuple[float, float] | None:
        """How many whole numbers lie in both columns' ranges, and how many between their ends."""
        a, b = self.a.range, self.b.range
        if not (a and b):
            return None
        ends = sorted([*a, *b])
        return max(0, min(a[1], b[1]) - max(a[0], b[0]) + 1), ends[3] - ends[0] + 1

    @cached_property
    def _is_tree(self) -> bool:
        """Whether each node but the root is once in one column, with its parent in the other."""
        rows = len(self.a.codes)
        if max(len(self.a.names), len(self.b.names)) < rows or self.name_count != rows + 1:
            return False
        if self.gaps() or (self._has_counter and self.numbered_through() < 1):
            return False
        ends = np.unique(self._ends, return_inverse=True)[1].reshape(2, -1)
        return len(component_sizes(build_graph(range(rows + 1), *ends))) == 1

    @property
    def _has_counter(self) -> bool:
        return self.a.is_counter or self.b.is_counter

    def shared_words(self) -> float:
        """Both columns hold some of the same words. Small numbers would meet by chance."""
        looped = min(1, 4 * self._loops / (len(self.a.codes) + 1))
        return (self.words() == 1) * (1 - 0.5 ** self._shared[0]) * (1 - looped)

    def words(self) -> float:
        """The columns hold words. This makes up for the signs that only numbers can give."""
        return (
            sum(column.numbers is None and not column.has_times for column in (self.a, self.b)) / 2
        )

    def alike(self) -> float:
        """The values of both columns have the same shapes."""
        a, b = self.a.shapes, self.b.shapes
        return sum(min(a[shape] / a.total(), b[shape] / b.total()) for shape in a & b)

    def same_range(self) -> float:
        """Both span the same numbers. A tree counts too, though one column lacks its leaves."""
        return max(self._is_tree, (self._range[0] / self._range[1]) ** 4) if self._range else 0

    def numbered_through(self) -> float:
        """Together they hold nearly every whole number of their range."""
        if not self._range or self.fractions():
            return 0
        return min(1, self.name_count / self._range[1]) ** 8

    def ordered(self) -> float:
        """One column is the smaller in every row, which chance would not give."""
        a, b = self.a.numbers, self.b.numbers
        if a is None or b is None or not ((a < b).all() or (b < a).all()):
            return 0
        low, high = (a, b) if a[0] < b[0] else (b, a)
        by_chance = np.searchsorted(np.sort(low), high) / len(low)
        return min(1, -float(np.log(by_chance).sum()) / 8)

    def avoids_loops(self) -> float:
        """No row is a self-loop, though chance would give some."""
        return 0 if self._loops else min(1, self._shared[1] / 4)

    def avoids_repeats(self) -> float:
        """Fewer rows repeat than chance would give."""
        return min(1, max(0, self._surplus))

    def repeats_whole_edges(self) -> float:
        """More rows repeat than chance would give, as in a log of contacts."""
        return min(1, max(0, -self._surplus))

    def loops(self) -> float:
        """Some rows are self-loops."""
        return (self._loops > 0) * (1 + 3 * (self._loops / len(self.a.codes)) ** 4) / 4

    def repeats(self) -> float:
        """Some rows repeat, and the columns share few names."""
        return (self._edge_count < len(self._ends[0])) * (1 - self.shared_part)

    def stars(self) -> float:
        """One column determines the other, as an id does its label and anything does a constant."""
        is_fixed = self._edge_count <= max(len(self.a.names), len(self.b.names))
        return is_fixed and self._shared[0] < 0.8 * self.name_count and not self._is_tree

    def classes(self) -> float:
        """One column has only a few values, beside many others in the second."""
        fewer, more = sorted([len(self.a.names), len(self.b.names)])
        return 1 < fewer <= 5 and more > 4 * fewer and not self._shared[0]

    def counter(self) -> float:
        """One column counts the rows.

        That weighs less for a tree, which may list nodes in order.
        """
        return self._has_counter * (0.5 if self._is_tree else 1) * min(1, len(self.a.codes) / 8)

    def times(self) -> float:
        """One column holds dates or times."""
        return (self.a.has_times or self.b.has_times) * (1 - math.sqrt(self.shared_part))

    def fractions(self) -> float:
        """One column holds fractions or negative numbers."""
        return self.a.has_fractions or self.b.has_fractions

    def gaps(self) -> float:
        """The share of rows that lack one of the two values."""
        return 1 - len(self._ends[0]) / len(self.a.codes)
