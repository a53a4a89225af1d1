"""A sample of a table's columns, and what each looks like."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from cnp_ray.readers.tables.cells import NO_VALUE, NUMBER, as_mask

_SHAPES_SEEN = 300  # cells a column. More would sharpen the shares of shapes very little
_DATE = re.compile(r"9{4}[-/]99?[-/]9|99?[-/.]99?[-/.]9{4}|99?:99(:99)?$")
_UNIX_TIMES = [(6e8, 2.2e9), (6e11, 2.2e12)]  # 1989 to 2039, in s and in ms


@dataclass
class Profile:
    """What a sample of one column looks like."""

    # By row: a number for its name, the same in all columns. -1 where there is none.
    codes: NDArray[np.int32]
    numbers: NDArray[np.float64] | None  # if all its values are numbers
    shapes: Counter[str]

    @cached_property
    def _tally(self) -> tuple[NDArray[np.int32], NDArray[np.int64]]:
        return np.unique(self.codes[self.codes >= 0], return_counts=True)

    @property
    def names(self) -> NDArray[np.int32]:
        return self._tally[0]

    @property
    def uses(self) -> NDArray[np.int64]:
        return self._tally[1]

    @cached_property
    def range(self) -> tuple[float, float] | None:
        if self.numbers is None or not len(self.names):
            return None
        known = self.numbers[self.codes >= 0]
        return float(known.min()), float(known.max())

    @cached_property
    def is_counter(self) -> bool:
        numbers = self.numbers
        return numbers is not None and len(numbers) > 2 and bool((np.diff(numbers) == 1).all())

    @cached_property
    def has_fractions(self) -> bool:
        """Whether it has fractions or negative numbers. One -1 may stand for a root's parent."""
        if (numbers := self.numbers) is None:
            return False
        return bool((np.nan_to_num(numbers) % 1).any() or np.count_nonzero(numbers < 0) > 1)

    @cached_property
    def has_times(self) -> bool:
        if (numbers := self.numbers) is None:
            return bool(self.shapes) and all(map(_DATE.match, self.shapes))
        return any(((low < numbers) & (numbers < high)).all() for low, high in _UNIX_TIMES)


def profiles(columns: Sequence[Any]) -> list[Profile]:
    """The profiles of some columns, which are equally long Arrow arrays of text."""
    cleaned = [_cleaned(column) for column in columns]
    encoded = pa.concat_arrays([names for names, _ in cleaned]).dictionary_encode()
    codes = np.split(np.asarray(encoded.indices.fill_null(-1)), len(columns))
    return [
        Profile(column_codes, numbers, _shapes(column.filter(column_codes >= 0)))
        for column_codes, (_, numbers), column in zip(codes, cleaned, columns, strict=True)
    ]


def _cleaned(column: Any) -> tuple[Any, NDArray[np.float64] | None]:
    """The names, with 12.0 as 12 and null for none; and their values if they are numbers."""
    names = pc.if_else(pc.is_in(column, pa.array(NO_VALUE, column.type)), None, column)
    if not pc.all(pc.match_substring_regex(names, f"^{NUMBER}$")).as_py():
        return names, None
    values = pc.replace_substring(names, ",", ".").cast(pa.float64())
    values = pc.if_else(pc.is_finite(values), values, None)
    is_exact = as_mask(pc.less(pc.abs(values), 2.0**53))
    return pc.if_else(is_exact, values.cast(names.type), names), np.asarray(values)


def _shapes(names: Any) -> Counter[str]:
    """How often each pattern occurs.

    Oak 12 and Birch 40 have the same, and so have 0.5 and 0.25.
    """
    some = names[:: len(names) // _SHAPES_SEEN + 1]
    some = pc.replace_substring_regex(some, r"\pL+", "a")
    some = pc.replace_substring_regex(some, r"^(\d*\.)\d+$", ".")
    return Counter(pc.replace_substring_regex(some, r"\d", "9").to_pylist())
