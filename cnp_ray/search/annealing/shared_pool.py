"""The elite solutions that cooperating runs have in common."""

import threading
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cnp_ray.search.annealing.elite import Elite

SIZE = 12


@dataclass(frozen=True, eq=False)
class Shared:
    """A solution in the small form in which it travels."""

    f: float
    nodes: NDArray[np.int32]

    @property
    def count(self) -> int:
        return len(self.nodes)

    def distance(self, other: "Shared") -> int:
        return len(self.nodes) - len(np.intersect1d(self.nodes, other.nodes, assume_unique=True))


class SharedPool(Elite[Shared]):
    """Several threads may use it. An equal is turned away, so offering one twice does nothing."""

    def __init__(self, k: int | None, first: Iterable[Shared] = ()) -> None:
        self._lock = threading.Lock()
        super().__init__(k, first, SIZE)

    def __reduce__(self) -> tuple[type, tuple[int | None, list[Shared]]]:
        return SharedPool, (self._k, self.members)

    def would_gain(self, candidate: Shared) -> bool:
        is_tie = any(member.f == candidate.f for member in self.members)
        return not is_tie and not self._is_outdone(candidate)

    def offer(self, candidate: Shared) -> None:
        with self._lock:
            if self.would_gain(candidate):
                super().offer(candidate)
