"""Seeded runs whose trajectories are pinned in pinned.json.

A change that alters them on purpose raises the variant's revision and renews the file:

    python tests/search/pinned.py
"""

import hashlib
import json
from pathlib import Path

import networkx as nx

import cnp_ray
from cnp_ray.answers.request import Job
from cnp_ray.problems.pairs import FewestPairs
from cnp_ray.search.problem_data import problem_for
from cnp_ray.search.recorder import Recorder
from cnp_ray.search.stopping import StoppingCriterion
from cnp_ray.search.variants import BuiltIn

PINNED = Path(__file__).with_suffix(".json")
GENERATED = Path(cnp_ray.__file__).parent / "instances" / "generated"


def graph(name):
    if name == "grid":  # the only one with cuts small enough for several coarse levels
        return cnp_ray.read_graph(nx.convert_node_labels_to_integers(nx.grid_2d_graph(40, 40)))
    if name == "twins":
        network = nx.Graph(graph("ER466").edges().tolist())
        for v in range(0, 466, 2):
            network.add_edges_from((1000 + v, w) for w in [v, *network.adj.get(v, ())])
        return cnp_ray.read_graph(network)
    return cnp_ray.read_graph(GENERATED / f"gen-{name}.txt")


def uneven(name, step):
    """A cost or a weight from 1 to 9 for every node."""
    return [1 + node * step % 101 % 9 for node in range(graph(name).node_count)]


def summary(trajectory, nodes):
    steps = [f"{step.iteration} {step.h} {float(step.objective)!r}" for step in trajectory]
    digest = hashlib.sha256(" ".join(map(str, nodes)).encode()).hexdigest()[:16]
    return {"iteration, shake, objective": steps, "solution": digest}


def solved(name, iterations, **options):
    result = cnp_ray.solve(graph(name), seed=1, max_iterations=iterations, **options)
    return summary(result.trajectory, result.edges or result.nodes)


def cooperated(name, k, iterations):
    """A team of one, which repeats, as it crosses only its own solutions."""
    network = graph(name)
    problem = problem_for(network, FewestPairs(k), 1)
    run = Recorder(problem, StoppingCriterion(None, iterations))
    run.execute(BuiltIn("VNS-A", cooperative=True).factory())
    return summary(*run.result())


def ranked(name, iterations, **options):
    """A `Ranking` has no trajectory, so the search's own is taken on its way."""
    search, found = Job.search, []
    Job.search = lambda *arguments: found.append(search(*arguments)) or found[-1]
    try:
        order = cnp_ray.rank(graph(name), seed=1, max_iterations=iterations, **options)
    finally:
        Job.search = search
    return summary(found[0].trajectory, order.edges or order.nodes)


CASES = {
    "k": lambda: solved("ER941", 25, k=140),
    "k, giant component": lambda: solved("ER2344", 14, k=200),
    "k, clusters": lambda: solved("WS1000", 12, k=200),
    "k, mesh": lambda: solved("grid", 10, k=120),
    "k, twins": lambda: solved("twins", 10, k=90),
    "small k": lambda: solved("ER466", 4, k=12),
    "protected and start": lambda: solved("ER466", 8, k=60, protected=range(90), start=[99, 200]),
    "weights": lambda: solved("ER466", 10, k=60, weight=uneven("ER466", 37)),
    "budget": lambda: solved("ER941", 20, budget=450, cost=uneven("ER941", 53)),
    "cap": lambda: solved("WS1000", 14, max_component=40),
    "cap, mesh": lambda: solved("grid", 12, max_component=200),
    "large cap": lambda: solved("ER2344", 16, max_component=1400),
    "cap with costs and weights": lambda: solved(
        "ER941", 12, max_component=60, cost=uneven("ER941", 53), weight=uneven("ER941", 37)
    ),
    "hops": lambda: solved("WS500", 12, k=60, hops=4),
    "hops with a budget": lambda: solved("ER466", 8, budget=150, cost=uneven("ER466", 53), hops=3),
    "links": lambda: solved("ER941", 6, k=200, delete="edges"),
    "links under a cap": lambda: solved("ER941", 8, max_component=100, delete="edges"),
    "rank links": lambda: ranked("ER466", 2, delete="edges"),
    "supply": lambda: solved(
        "ER941", 10, k=60, sources=range(0, 941, 9), weight=uneven("ER941", 37), delete="edges"
    ),
    "team": lambda: cooperated("ER2344", 200, 24),
    "rank by pairs": lambda: ranked("ER941", 5),
    "rank by largest": lambda: ranked("WS500", 4, measure="largest"),
    "rank with costs": lambda: ranked("ER466", 4, cost=uneven("ER466", 53)),
    **{
        variant: lambda variant=variant: solved("ER466", 40, k=80, variant=variant)
        for variant in ("VNS-I-N1", "VNS-I-N2", "VNS-D-N1", "VNS-D-N2")
    },
}

if __name__ == "__main__":
    PINNED.write_text(json.dumps({name: run() for name, run in CASES.items()}, indent=1) + "\n")
