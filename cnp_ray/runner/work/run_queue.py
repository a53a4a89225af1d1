"""Decides which run a free worker gets, so that unlike hosts favour no variant."""

import itertools
import math
import random
from collections import defaultdict, deque
from collections.abc import Container, Iterable
from typing import NamedTuple

from cnp_ray.runner.work.messages import RunKey

ALIKE_SPEEDS = 1.25  # hosts of one CPU model are of one kind if their speeds are within this factor


class HostKind(NamedTuple):
    cpu_model: str
    speed: float  # of the first host of this kind


class HostKinds:
    """Sorts hosts into kinds, by their CPU model and the speed of their first worker."""

    def __init__(self) -> None:
        self._of_host: dict[tuple[str, str], HostKind] = {}

    @property
    def host_count(self) -> int:
        return len(self._of_host)

    def of(self, host: str, cpu_model: str, speed: float) -> HostKind:
        alike = (
            kind
            for kind in self._of_host.values()
            if kind.cpu_model == cpu_model
            and abs(math.log(speed / kind.speed)) <= math.log(ALIKE_SPEEDS)
        )
        if (host, cpu_model) not in self._of_host:
            self._of_host[host, cpu_model] = next(alike, HostKind(cpu_model, speed))
        return self._of_host[host, cpu_model]


class RunQueue:
    """Hands out runs in blocks: all variants of one instance and seed go to one kind of host.

    So every variant has the same share of each kind, on every instance. The price is that at the
    end, other kinds may wait while one finishes its last block.
    """

    def __init__(self, keys: Iterable[RunKey]) -> None:
        self._blocks = itertools.groupby(keys, lambda key: (key.seed, key.instance))
        self._random = random.Random(0)
        self._reserved: dict[HostKind, deque[tuple[RunKey, int]]] = defaultdict(deque)

    def take(
        self, kind: HostKind, present: Container[HostKind], shuffle: bool = False
    ) -> tuple[RunKey, int] | None:
        """A run for a worker of this kind, and the number of the attempt. None if there is none.

        Runs that are reserved for a kind which is no longer `present` go to any other.

        Runs of equal length keep the workers in step, so that in a fixed order each host would get
        the same variants every time. With several hosts, `shuffle` each block against that.
        """
        reserved = self._reserved[kind]
        if not reserved:
            _, block = next(self._blocks, (None, ()))
            reserved.extend((key, 1) for key in block)
            if shuffle:
                self._random.shuffle(reserved)
        orphaned = (runs for other, runs in self._reserved.items() if other not in present)
        return next((runs.popleft() for runs in (reserved, *orphaned) if runs), None)

    def retry(self, kind: HostKind, key: RunKey, attempt: int) -> None:
        self._reserved[kind].appendleft((key, attempt))
