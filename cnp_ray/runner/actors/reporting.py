"""A worker's side of the central actor. Threads do the talking, so that the search never waits.

Each thread has one call under way at a time, so the actor's queue cannot outgrow the workers.
"""

import contextlib
import threading
import time
from collections.abc import Iterator
from typing import Any

import ray

from cnp_ray.runner.actors.central import Reply
from cnp_ray.runner.work.messages import Solution
from cnp_ray.search.annealing.elite import SharedPool

# Shorter waits spread news sooner, but one actor must answer every worker.
REPORT_EVERY_S = 1.0
SYNCHRONISE_EVERY_S = 0.5
# After an exchange of pools, a run waits this many times as long as that took. So a busy
# actor gets fewer exchanges, and they do not hold up the reports of best solutions.
BACK_OFF = 30
LONGEST_BACK_OFF_S = 15.0


class Reporter:
    """Offers the newest improvement, until the central actor has checked it or a better one."""

    def __init__(self, central: Any) -> None:
        self._central = central
        self._latest: Solution | None = None
        self._has_news = threading.Event()
        threading.Thread(target=self._report_forever, daemon=True).start()

    def improved(self, solution: Solution) -> None:
        self._latest = solution
        self._has_news.set()

    def _report_forever(self) -> None:
        while self._has_news.wait():
            self._has_news.clear()
            if (latest := self._latest) and not self._is_beaten(latest):
                self._has_news.set()
            time.sleep(REPORT_EVERY_S)

    def _is_beaten(self, solution: Solution) -> bool:
        with contextlib.suppress(ray.exceptions.RayError):  # the actor is restarting
            reply = ray.get(
                self._central.announce.remote(solution.key.instance, solution.objective)
            )
            if reply == Reply.SEND:
                ray.get(self._central.report.remote(solution))
            return reply == Reply.BEATEN
        return False


class _PoolExchange:
    """Keeps a run's pool in step with the central actor's. Each side sends what the other lacks."""

    def __init__(self, central: Any, instance: int, pool: SharedPool) -> None:
        self._central = central
        self._instance = instance
        self._pool = pool
        # Members go by their values: those that the actor has had, and those that it last held.
        self._settled = set[float]()
        self._seen = set[float]()
        self._incarnation = ""

    def once(self) -> None:
        with contextlib.suppress(ray.exceptions.RayError):  # the search goes on with what it has
            members = {member.f: member for member in self._pool.members}
            unsent = sorted(members.keys() - self._settled)
            known = members.keys() | self._seen
            news = ray.get(self._central.compare_pools.remote(self._instance, unsent, known))
            if news.incarnation != self._incarnation:  # a restarted actor needs them all again
                self._settled = set()
                self._incarnation = news.incarnation
            if news.wanted:
                ray.get(
                    self._central.share.remote(self._instance, [members[f] for f in news.wanted])
                )
            for member in ray.get(news.lacking):
                self._pool.offer(member)
            self._seen = set(news.values)
            self._settled = (self._settled & members.keys()) | {*news.wanted, *news.values}


@contextlib.contextmanager
def synchronised(central: Any, instance: int, pool: SharedPool) -> Iterator[None]:
    """Within this block, a thread exchanges `pool` with the central actor's now and then."""
    exchange = _PoolExchange(central, instance, pool)
    has_ended = threading.Event()

    def keep_exchanging() -> None:
        while True:
            began = time.monotonic()
            exchange.once()
            wait_s = min(BACK_OFF * (time.monotonic() - began), LONGEST_BACK_OFF_S)
            if has_ended.wait(max(SYNCHRONISE_EVERY_S, wait_s)):
                break
        exchange.once()

    threading.Thread(target=keep_exchanging, daemon=True).start()
    try:
        yield
    finally:
        has_ended.set()
