"""What a source says about its nodes or edges: costs, weights, positions and the like."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any


@dataclass(frozen=True, eq=False, repr=False)
class Attributes(Mapping[str, list[Any]]):
    """Each attribute's values, as a list in node order.

    They are stored sparsely and the lists are made on request, as a file may give each node an
    attribute of its own.
    """

    _count: int
    _given: Mapping[str, Mapping[int, Any]]
    _defaults: dict[str, Any]

    def __getitem__(self, name: str) -> list[Any]:
        if name not in self:
            raise KeyError(name)
        given = self._given.get(name, {})
        default = self._defaults.get(name)
        return [given.get(node, default) for node in range(self._count)]

    def __contains__(self, name: object) -> bool:
        return name in self._given or name in self._defaults

    def __iter__(self) -> Iterator[str]:
        return iter({**self._given, **self._defaults})

    def __len__(self) -> int:
        return len({**self._given, **self._defaults})

    def __repr__(self) -> str:
        return f"Attributes({list(self)})"


@dataclass(eq=False)
class LazyValues(Mapping[int, Any]):
    """One attribute's values by node or edge. They are made on first use, as few are used."""

    _make: Callable[[], dict[int, Any]]

    @cached_property
    def _values(self) -> dict[int, Any]:
        return self._make()

    def __getitem__(self, place: int) -> Any:
        return self._values[place]

    def __iter__(self) -> Iterator[int]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)
