"""The central actor under 1,000 simulated workers, on a graph of a million nodes. Three minutes.

python -m scripts.benchmarks.central [--senders 1000] [--seconds 40] [--cooperate]

The actor, the launcher's side of it and the writing of best.parquet are the real ones. Each sender
is a worker's real reporting thread, whose search is replaced by a stream of ever better solutions.
With --cooperate each also exchanges a pool. The lag is the time from the moment at which any sender
has a value to that at which best.parquet has one as good. At the end, all runs finish at once.
A real launch on the same graph follows, for the time from its last run to its exit.
"""

import argparse
import contextlib
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
import psutil

import cnp_ray
from cnp_ray._support.progress import Observer
from cnp_ray.graph.model import build_graph
from cnp_ray.instances.selection import Instance
from cnp_ray.problems.pairs import FewestPairs
from cnp_ray.runner.hosting.embedded import embedded
from cnp_ray.runner.work.folder_tracker import FolderTracker
from cnp_ray.runner.work.messages import RunKey, Solution
from cnp_ray.runner.work.plan import Plan
from cnp_ray.search.annealing.elite import POOL_SIZE, SharedPool, SharedSolution
from cnp_ray.search.stopping import StoppingCriterion
from cnp_ray.search.variants import BuiltIn
from cnp_ray.store import writer
from cnp_ray.store.experiment import opened
from cnp_ray.store.manifest import InstanceRecord, Manifest
from scripts.benchmarks.measuring import measured, print_machine, print_table

NODES = 1_000_000
K = 50_000
PROCESSES = 2
# The graph is a random core, K stems that each tie a leaf to it, and enough further leaves.
CORE = NODES - 8 * K
STEMS = CORE
SPARES = CORE + 2 * K
TICK_S = 0.1
LEVELS_PER_S = 500


def network() -> cnp_ray.Graph:
    random = np.random.default_rng(0)
    core = np.arange(CORE)
    stems = STEMS + np.arange(K)
    spares = np.arange(SPARES, NODES)
    tails = [core, random.integers(0, CORE, 3 * CORE), stems, stems, spares]
    heads = [
        np.roll(core, 1),
        random.integers(0, CORE, 3 * CORE),
        stems - STEMS,
        stems + K,
        spares % CORE,
    ]
    return build_graph(range(NODES), np.concatenate(tails), np.concatenate(heads))


def solution(level: int, sender: int) -> tuple[int, Any]:
    """The value and the nodes of a solution with `level` stems, each of which cuts off a leaf."""
    first = SPARES + sender % 6 * K
    giant = NODES - K - level
    nodes = np.append(STEMS + np.arange(level), first + np.arange(K - level))
    return giant * (giant - 1) // 2, nodes.astype(np.int32)


class NewestMembers(SharedPool):
    """A pool that skips the comparison of its members, for which a real worker has its own core."""

    def offer(self, candidate: SharedSolution) -> None:
        self.members = [candidate, *self.members][:POOL_SIZE]


def send(central: Any, senders: range, seconds: float, cooperate: bool) -> list[tuple[float, int]]:
    """Improve each sender about once a second. Returns the time and value of each improvement."""
    from cnp_ray.runner.actors.reporting import Reporter, synchronised

    random = np.random.default_rng(senders.start)
    found = []
    reporters = {sender: Reporter(central) for sender in senders}
    pools = {sender: NewestMembers(K) for sender in senders}
    with contextlib.ExitStack() as teams:
        for pool in pools.values() if cooperate else []:
            teams.enter_context(synchronised(central, 0, pool))
        began = time.time()
        while (elapsed := time.time() - began) < seconds:
            for sender in random.choice(senders, int(len(senders) * TICK_S) or 1).tolist():
                value, nodes = solution(int(LEVELS_PER_S * (elapsed + random.random())) % K, sender)
                reporters[sender].improved(Solution(RunKey(sender, 0, 0), value, nodes))
                found.append((time.time(), value))
                if cooperate:
                    pools[sender].offer(SharedSolution(value, nodes))
            time.sleep(max(0.0, began + elapsed + TICK_S - time.time()))
    return found


def new_tracker(folder: Path, graph: cnp_ray.Graph, senders: int) -> FolderTracker:
    instance = Instance("g", graph, FewestPairs(K))
    chosen = [BuiltIn("VNS-A")]
    plan = Plan([instance], chosen, range(senders), StoppingCriterion(60))
    record = InstanceRecord.of("g", instance.formulation, graph)
    writer.create(folder, Manifest([record], chosen, senders, plan.stopping, []), [graph])
    return FolderTracker(plan, Observer(), opened(folder))


def simulate(tracker: FolderTracker, senders: int, seconds: float, cooperate: bool) -> None:
    import ray

    from cnp_ray.runner.actors.central_link import CentralLink
    from cnp_ray.runner.actors.scheduler import STOP_WITHIN_S, TURN_S

    link = CentralLink([ray.put(tracker.plan.problem(0))], [])
    link.poll(wait_s=60)
    actor = psutil.Process(ray.get(link.actor.locate.remote())["pid"])
    shares = [range(first, senders, PROCESSES) for first in range(PROCESSES)]
    calls = [ray.remote(send).remote(link.actor, share, seconds, cooperate) for share in shares]
    stored = []
    memory = []
    while len(ray.wait(calls, num_returns=len(calls), timeout=TURN_S)[0]) < len(calls):
        if link.poll():
            tracker.note_best(link.best)
            stored.append((time.time(), link.best[0].objective))
        memory.append(actor.memory_info().rss / 2**20)
    found = [step for steps in ray.get(calls) for step in steps]
    ended = time.time()
    for sender in range(senders):  # as the scheduler ends a launch
        link.offer(Solution(RunKey(sender, 0, 0), *solution(K - senders + sender, sender)))
    link.poll(wait_s=STOP_WITHIN_S)
    tracker.note_best(link.best)
    link.close()
    stored.append((time.time(), link.best[0].objective))
    lags = [next(at for at, best in stored if best <= value) - since for since, value in found]
    quarters = [f"{max(part):.0f}" for part in np.array_split(memory, 4)]
    rows = [
        ["Improvements a second, of all senders", f"{len(found) / seconds:,.0f}"],
        ["Lag of best.parquet, median and most", f"{np.median(lags):.1f} and {max(lags):.1f} s"],
        ["The actor's most MB in each quarter of the time", ", ".join(quarters)],
        ["From the end of all runs to the last write", f"{stored[-1][0] - ended:.1f} s"],
    ]
    print_table([f"{senders:,} senders", "figure"], rows)


def real_launch(graph: cnp_ray.Graph, folder: Path) -> None:
    np.savetxt(path := folder / "graph.txt", graph.edges(), "%d")
    options = ["--variants", "VNS-A", "--cooperate", "--k", K, "--seeds", 2, "--t-max", 10]
    measured("-m", "cnp_ray", "launch", "--instances", path, *options, "--out", folder / "real")
    exited = time.time()
    runs = cnp_ray.load(folder / "real").runs.to_pylist()
    last = max(run["started_at"].timestamp() + run["wall_s"] for run in runs)
    print(f"A real launch of two runs exits {exited - last:.1f} s after its last run.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--senders", type=int, default=1000)
    parser.add_argument("--seconds", type=float, default=40)
    parser.add_argument("--cooperate", action="store_true")
    options = parser.parse_args()
    print_machine()
    graph = network()
    with tempfile.TemporaryDirectory() as name:
        (folder := Path(name, "simulated")).mkdir()
        tracker = new_tracker(folder, graph, options.senders)
        with embedded(PROCESSES, 2 * graph.indices.nbytes):
            simulate(tracker, options.senders, options.seconds, options.cooperate)
        real_launch(graph, Path(name))


if __name__ == "__main__":
    main()
