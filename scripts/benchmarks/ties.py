"""Why the paper's Table 1 is lower on WS1000: the budget, the start, or ties in the shake.

python -m scripts.benchmarks.ties [--t-max 5] [--seeds 2]
"""

import argparse
import itertools
from typing import Any
from unittest import mock

import numpy as np

import cnp_ray
from cnp_ray.graph.model import build_graph
from cnp_ray.instances.selection import select_instances
from cnp_ray.problems.options import ProblemOptions
from cnp_ray.problems.pairs import FewestPairs
from cnp_ray.search import paper
from cnp_ray.search.kernels.base import Array
from cnp_ray.search.problem_data import ProblemData, problem_for
from cnp_ray.search.recorder import Recorder
from cnp_ray.search.stopping import StoppingCriterion
from cnp_ray.search.warm_up import warm_up
from scripts.benchmarks.measuring import built_in, print_machine, print_table


def shake_by_number(deleted: Array, _: Array, frequency: Array, h: int, *__: Array) -> None:
    inside = np.flatnonzero(deleted)
    outside = np.flatnonzero(~deleted)
    deleted[inside[np.argsort(-frequency[inside], kind="stable")[:h]]] = False
    deleted[outside[np.argsort(frequency[outside], kind="stable")[:h]]] = True


def start_by_number(problem: ProblemData) -> Array:
    """The greedy start, had its ties gone to the lowest number too."""
    vns: Any = built_in("VNS-I-N1")[0].factory()(problem)
    vns.random = mock.Mock(permutation=np.arange)
    return vns.initial_solution(Recorder(problem, StoppingCriterion(None, 0)))


def results(graph: cnp_ray.Graph, k: int, t_max: float, seeds: int, ordered_start: bool) -> list:
    values = []
    formulation = FewestPairs(k)
    start = start_by_number(problem_for(graph, formulation)) if ordered_start else None
    for variant, seed in itertools.product(built_in("paper", h_max=k), range(seeds)):
        run = Recorder(problem_for(graph, formulation, seed, start), StoppingCriterion(t_max))
        run.execute(variant.factory())
        values.append(run.trajectory[-1].objective)
    return [f"{value:,.0f}" for value in np.quantile(values, [0, 0.5, 1])]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--t-max", type=float, default=5)
    parser.add_argument("--seeds", type=int, default=2)
    options = parser.parse_args()
    print_machine()
    warm_up(built_in("paper"))
    ring = select_instances("WS1000", ProblemOptions(), print)[0]
    numbers = np.random.default_rng(0).permutation(ring.graph.node_count)
    shuffled = build_graph(range(len(numbers)), *numbers[ring.graph.edges()].T)
    trials = [
        ("as built", ring.graph, 1, False, paper.shake),
        ("ten times the time", ring.graph, 10, False, paper.shake),
        ("the start's ties by number", ring.graph, 1, True, paper.shake),
        ("the shake's ties by number", ring.graph, 1, False, shake_by_number),
        ("the same, nodes renumbered at random", shuffled, 1, False, shake_by_number),
    ]
    rows = []
    for name, graph, factor, ordered_start, shake in trials:
        with mock.patch.object(paper, "shake", shake):
            t_max = factor * options.t_max
            rows.append(
                [
                    name,
                    *results(
                        graph, int(ring.formulation.limit), t_max, options.seeds, ordered_start
                    ),
                ]
            )
    print_table(["four variants, h_max = k", "best", "median", "worst"], rows)


if __name__ == "__main__":
    main()
