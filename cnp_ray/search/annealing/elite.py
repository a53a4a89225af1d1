"""The best solution, and a few good ones that lie far from it and from each other."""

import threading
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Generic, Protocol, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

# More members offer more regions to recombine, but each is shaken less often.
SIZE = 6
POOL_SIZE = 12
LEAST_DISTANCE = 0.1  # as a share of k. A smaller one fills the elite with copies of the best


class Scored(Protocol):
    @property
    def f(self) -> float: ...

    @property
    def count(self) -> int: ...

    def distance(self, other: Self) -> int: ...


Member = TypeVar("Member", bound=Scored)


class Elite(Generic[Member]):
    """The best few solutions, of which no two are near each other."""

    def __init__(self, k: int | None, first: Iterable[Member] = (), size: int = SIZE) -> None:
        """`k` is the scale of distances. Without it, the better solution's size is."""
        self.members: list[Member] = []  # best first
        self._k = k
        self._size = size
        for member in first:
            self.offer(member)

    @property
    def best(self) -> Member:
        return self.members[0]

    def offer(self, candidate: Member) -> None:
        """Add a candidate, unless a better member is near it or all members are better.

        It displaces near members of equal value, so that the search drifts across plateaus.
        """
        if self._is_outdone(candidate):
            return
        others = [m for m in self.members if m.f < candidate.f or not self._are_near(m, candidate)]
        self.members = sorted([candidate, *others], key=lambda member: member.f)[: self._size]

    def partners(self, candidate: Member) -> list[Member]:
        """The members with which to recombine a candidate: the nearest one, and the best."""
        return list(dict.fromkeys([min(self.members, key=candidate.distance), self.best]))

    def with_another(self, base: Member, random: np.random.Generator) -> tuple[Member, ...]:
        """`base` and, if there is one, a random other member."""
        others = [member for member in self.members if member is not base]
        return (base, others[random.integers(len(others))]) if others else (base,)

    def _is_outdone(self, candidate: Member) -> bool:
        better = [member for member in self.members if member.f < candidate.f]
        return len(better) == self._size or any(self._are_near(candidate, m) for m in better)

    def _are_near(self, worse: Member, better: Member) -> bool:
        return worse.distance(better) <= LEAST_DISTANCE * (self._k or better.count)


@dataclass(frozen=True, eq=False)
class SharedSolution:
    """A solution as sorted node indices, the compact form in which a team exchanges it."""

    f: float
    nodes: NDArray[np.int32]

    @property
    def count(self) -> int:
        return len(self.nodes)

    def distance(self, other: "SharedSolution") -> int:
        return len(self.nodes) - len(np.intersect1d(self.nodes, other.nodes, assume_unique=True))


class SharedPool(Elite[SharedSolution]):
    """The elite of a team. Several threads may use it.

    It refuses a solution whose value it already has, so a message that comes twice does no harm.
    """

    def __init__(self, k: int | None, first: Iterable[SharedSolution] = ()) -> None:
        self._lock = threading.Lock()
        super().__init__(k, first, POOL_SIZE)

    def __reduce__(self) -> tuple[type, tuple[int | None, list[SharedSolution]]]:
        return SharedPool, (self._k, self.members)

    def would_gain(self, candidate: SharedSolution) -> bool:
        is_tie = any(member.f == candidate.f for member in self.members)
        return not is_tie and not self._is_outdone(candidate)

    def offer(self, candidate: SharedSolution) -> None:
        with self._lock:
            if self.would_gain(candidate):
                super().offer(candidate)
