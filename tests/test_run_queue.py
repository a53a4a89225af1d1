"""Unlike hosts favour no variant."""

import heapq
import itertools
from collections import Counter

from hypothesis import given
from hypothesis import strategies as st

from cnp_ray.runner.work.messages import RunKey
from cnp_ray.runner.work.run_queue import HostKind, HostKinds, RunQueue


@given(st.lists(st.sampled_from("abc"), min_size=1, max_size=6), st.randoms(use_true_random=True))
def test_every_variant_gets_the_same_hosts_on_every_instance(workers, random):
    keys = list(itertools.starmap(RunKey, itertools.product(range(5), range(2), range(3))))
    queue, free, done = RunQueue(keys), sorted((0, kind) for kind in workers), []
    while free:
        now, kind = heapq.heappop(free)
        if taken := queue.take(kind, workers):
            done.append((taken[0], kind))
            heapq.heappush(free, (now + random.random() * (1 + taken[0].configuration), kind))
    assert sorted(key for key, _ in done) == keys
    shares = [
        Counter((k.instance, kind) for k, kind in done if k.configuration == c) for c in range(3)
    ]
    assert shares[0] == shares[1] == shares[2]


def test_the_runs_of_a_kind_that_is_gone_go_to_another():
    queue = RunQueue([RunKey(0, 0, 0), RunKey(0, 0, 1)])
    first, _ = queue.take("a", "ab")
    assert queue.take("b", "ab") is None
    queue.retry("a", first, 2)
    assert [queue.take("b", "b") for _ in range(3)] == [(first, 2), (RunKey(0, 0, 1), 1), None]


def test_kinds_go_by_model_and_speed():
    kinds = HostKinds()
    hosts = [("1", "x", 100), ("2", "x", 110), ("1", "x", 50), ("3", "x", 50), ("4", "y", 100)]
    found = [kinds.of(*host) for host in hosts]
    assert found[0] == found[1] == found[2] and len(set(found)) == 3


def test_hosts_of_one_kind_that_take_turns_get_every_variant():
    kind, keys = HostKind("one", 100), [RunKey(s, 0, v) for s in range(100) for v in range(4)]
    queue = RunQueue(keys)
    taken = [queue.take(kind, {kind}, shuffle=True)[0] for _ in keys]
    assert sorted(taken) == keys
    on_the_first_host = [key.configuration for key in taken[::2]]
    assert all(35 < on_the_first_host.count(variant) < 65 for variant in range(4))
