"""Full N1 and N2 scans against the paper's method of one whole-graph search a candidate.

Both sides are compiled alike, and must find the same values. The solutions are those that the
search scans: a local optimum, and the same after a shake. The cached side pays for building
its tables from nothing before each scan, which in a real search it seldom does.
"""

import time
from collections.abc import Callable
from statistics import geometric_mean
from typing import Any

import numba
import numpy as np

from cnp_ray.instances.selection import Instance, select_instances
from cnp_ray.problems.options import ProblemOptions
from cnp_ray.search.kernels.base import Adjacency, Array, arcs, pairs
from cnp_ray.search.kernels.components import rebuild
from cnp_ray.search.kernels.descent import Descent, begin_descent
from cnp_ray.search.kernels.neighbourhoods import best_in_n1, best_in_n2, prepare_n1, prepare_n2
from cnp_ray.search.kernels.shake import shake
from cnp_ray.search.paper import PaperSettings, PaperVns
from cnp_ray.search.problem_data import problem_for
from cnp_ray.search.recorder import Recorder
from cnp_ray.search.stopping import StoppingCriterion
from scripts.benchmarks.measuring import print_machine, print_table

jit: Any = numba.njit
compiled = jit(_nrt=False, error_model="numpy")


@compiled
def cached_n1(d: Descent, _: Array) -> int:
    rebuild(d.graph, d.components)
    prepare_n1(d.components, d.deltas)
    total = 0
    for u in d.order[: d.scan.k]:
        total += best_in_n1(d.graph, d.components, d.deltas, u)
    return total


@compiled
def cached_n2(d: Descent, _: Array) -> int:
    rebuild(d.graph, d.components)
    prepare_n2(d.graph, d.components, d.deltas, d.order, d.scan.k)
    total = 0
    for v in d.order[d.scan.k :]:
        total += best_in_n2(d.graph, d.components, d.deltas, d.order, d.scan.k, v)
    return total


@compiled
def plain_n1(d: Descent, _: Array) -> int:
    c = d.components
    total = 0
    f = c.totals.f
    for u in d.order[: d.scan.k]:
        c.deleted[u] = False
        rebuild(d.graph, c)
        prepare_n1(c, d.deltas)
        total += c.totals.f - d.deltas.best.top_gain - f
        c.deleted[u] = True
    c.totals.f = f
    return total


@compiled
def label_components(graph: Adjacency, deleted: Array, scratch: Array) -> int:
    """A breadth-first search is all that N2 needs, and is cheaper than one for cut nodes."""
    label = scratch[0]
    size = scratch[1]
    queue = scratch[2]
    for v in range(len(deleted)):
        label[v] = 0
    f = count = 0
    for root in range(len(deleted)):
        if deleted[root] or label[root]:
            continue
        count += 1
        label[root] = count
        queue[0] = root
        head = 0
        tail = 1
        while head < tail:
            for arc in arcs(graph, queue[head]):
                w = graph.neighbour[arc]
                if not deleted[w] and not label[w]:
                    label[w] = count
                    queue[tail] = w
                    tail += 1
            head += 1
        size[count] = tail
        scratch[3, count] = 0
        f += pairs(tail)
    return f


@compiled
def plain_n2(d: Descent, scratch: Array) -> int:
    deleted = d.components.deleted
    label = scratch[0]
    size = scratch[1]
    seen = scratch[3]
    total = 0
    for v in d.order[d.scan.k :]:
        deleted[v] = True
        change = label_components(d.graph, deleted, scratch) - d.components.totals.f
        best = 0
        for u in d.order[: d.scan.k]:
            cost = 0
            merged = 1
            for arc in arcs(d.graph, u):
                part = label[d.graph.neighbour[arc]]
                if part and seen[part] != u + 1:
                    seen[part] = u + 1
                    cost += merged * size[part]
                    merged += size[part]
            best = min(best, change + cost)
        total += best
        deleted[v] = False
    return total


def timed(scan: Callable[[Descent, Array], int], d: Descent) -> tuple[float, int]:
    scratch = np.zeros((4, len(d.order) + 1), np.uint32)
    times = []
    for _ in range(4):
        began = time.thread_time()
        value = scan(d, scratch)
        times.append(time.thread_time() - began)
    return min(times), value


def scan_times(instance: Instance) -> list[float]:
    """Microseconds for plain N1, cached N1, plain N2 and cached N2."""
    problem = problem_for(instance.graph, instance.formulation)
    vns = PaperVns(problem, PaperSettings(True, False, 25, True, False))
    vns.solve(Recorder(problem, StoppingCriterion(None, 50)))
    d = vns.descent
    totals = np.zeros(4)
    for h in (0, 10):
        if h:
            shake(d.components.deleted, d.graph.deletable, d.frequency, h, vns.stream, vns.scratch)
        begin_descent(d)
        times, values = zip(
            *(timed(scan, d) for scan in (plain_n1, cached_n1, plain_n2, cached_n2)), strict=True
        )
        if values[0] != values[1] or values[2] != values[3]:
            raise SystemExit(f"{instance.name}: the scans disagree: {values}")
        totals += times
    return (totals / 2 * 1e6).tolist()


def main() -> None:
    results = {i.name: scan_times(i) for i in select_instances("paper", ProblemOptions(), print)}
    print_machine()
    print_table(
        ["graph", "N1 plain µs", "N1 µs", "ratio", "N2 plain µs", "N2 µs", "ratio"],
        [
            [name, *(f"{x:.0f}" for x in (a, b, a / b, c, d, c / d))]
            for name, (a, b, c, d) in results.items()
        ],
    )
    for name, plain in [("N1", 0), ("N2", 2)]:
        print(f"{name}: {geometric_mean(t[plain] / t[plain + 1] for t in results.values()):.1f}x")


if __name__ == "__main__":
    main()
