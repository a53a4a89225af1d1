"""Which problems and graphs get a proof, and by which method."""

from collections.abc import Callable

import numpy as np

from cnp_ray._support.exact import Number
from cnp_ray._support.jit import compiling
from cnp_ray.graph.model import build_graph
from cnp_ray.proofs.paths import Paths
from cnp_ray.proofs.reduction import Progress, reduced
from cnp_ray.proofs.trees import is_forest, prove_forest
from cnp_ray.search.protocol import Problem

MOST_NODES, MOST_EDGES, MOST_FOREST_NODES = 6000, 30_000, 50_000
# The pairs that the best solution leaves, times the nodes that it deletes.
MOST_PAIRS_TIMES_NODES = 10**7
MOST_SUPPLY_VARIABLES = 30_000


def too_large(problem: Problem, pairs: Number = 0, deleted: int = 0) -> str | None:
    """Why no useful bound can be had, in words that follow "the graph"."""
    graph = problem.graph
    if problem.sources is not None:
        is_too_large = np.count_nonzero(problem.deletable) > MOST_SUPPLY_VARIABLES
        noun = problem._formulation.noun
        return f"has over {MOST_SUPPLY_VARIABLES:,} {noun}s" if is_too_large else None
    if graph.node_count <= MOST_FOREST_NODES and _is_for_trees(problem):
        return None
    if graph.node_count > MOST_NODES:
        return f"has over {MOST_NODES:,} nodes"
    if graph.edge_count > MOST_EDGES:
        return f"has over {MOST_EDGES:,} edges"
    if pairs * deleted > MOST_PAIRS_TIMES_NODES:
        return f"keeps {pairs:,} pairs after {deleted:,} deletions"
    return None


def prove(problem: Problem, known: Number, report: Callable[[Progress], None]) -> None:
    """Report bounds until the optimum, given a solution of value `known`.

    This may never end, and it looks at no clock: `prover_process.py` ends it from outside.
    """
    if problem.sources is not None:
        from cnp_ray.proofs.supply import prove_supply

        prove_supply(problem, known, report)
        return
    smaller, known = reduced(problem), int(known)
    if _is_for_trees(problem) and prove_forest(smaller, known, report):
        return
    from cnp_ray.proofs.branching import branch_and_cut

    branch_and_cut(smaller, known, report)


def _is_for_trees(problem: Problem) -> bool:
    return problem.hops is None and is_forest(problem.graph)


def compile_kernels() -> None:
    with compiling("proofs"):
        edge = Problem(build_graph(range(2), [0], [1]), 1, 0, np.ones(2, bool))
        Paths(smaller := reduced(edge)).cuts(*np.zeros((3, len(smaller.weight))))
