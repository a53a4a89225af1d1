"""Keeps a cooperative run's copy of the shared pool in step with the central actor's."""

import contextlib
import threading
from collections.abc import Iterator
from typing import Any

import ray

from cnp_ray.search.annealing.elite import SharedPool

SYNCHRONISE_EVERY_S = 0.5
ANSWER_WITHIN_S = 10.0


@contextlib.contextmanager
def synchronised(central: Any, instance: int, pool: SharedPool) -> Iterator[None]:
    """Within this block, a thread exchanges `pool` with the central actor's twice a second.

    It sends the whole pool, so a restarted actor's fills up again.
    """
    has_ended = threading.Event()

    def synchronise() -> None:
        with contextlib.suppress(ray.exceptions.RayError):  # the search goes on with what it has
            answer = central.synchronise.remote(instance, pool.members)
            for member in ray.get(answer, timeout=ANSWER_WITHIN_S):
                pool.offer(member)

    def keep_synchronising() -> None:
        synchronise()
        while not has_ended.wait(SYNCHRONISE_EVERY_S):
            synchronise()

    threading.Thread(target=keep_synchronising, daemon=True).start()
    try:
        yield
    finally:
        has_ended.set()
        central.synchronise.remote(instance, pool.members)
