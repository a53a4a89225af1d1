"""The prover for connected and near pairs: which graphs get a proof, and by which method."""

import numpy as np

from cnp_ray._support.exact import Number
from cnp_ray._support.jit import compiling
from cnp_ray.graph.model import build_graph
from cnp_ray.problems.pairs import FewestPairs
from cnp_ray.proofs.paths import Paths
from cnp_ray.proofs.prover import Prover, Report
from cnp_ray.proofs.reduction import reduced
from cnp_ray.proofs.trees import is_forest, prove_forest
from cnp_ray.search.problem_data import ProblemData

# Beyond these, a proof gives no useful bound in minutes, and the search can use the time better.
MOST_NODES = 6000
MOST_EDGES = 30_000
MOST_FOREST_NODES = 50_000
MOST_PAIRS_TIMES_NODES = 10**7  # the pairs that the best solution leaves, times its nodes


class PairsProver(Prover):
    """Dynamic programming on forests, and branch-and-cut on all other graphs."""

    def too_large(self, known: Number = 0, deleted: int = 0) -> str | None:
        graph = self.problem.graph
        if graph.node_count <= MOST_FOREST_NODES and self._is_for_trees():
            return None
        if graph.node_count > MOST_NODES:
            return f"has over {MOST_NODES:,} nodes"
        if graph.edge_count > MOST_EDGES:
            return f"has over {MOST_EDGES:,} edges"
        if known * deleted > MOST_PAIRS_TIMES_NODES:
            return f"keeps {known:,} pairs after {deleted:,} deletions"
        return None

    def prove(self, known: Number, report: Report) -> None:
        smaller = reduced(self.problem)
        if self._is_for_trees() and prove_forest(smaller, int(known), report):
            return
        from cnp_ray.proofs.branching import branch_and_cut  # slow to import, for SCIP

        branch_and_cut(smaller, int(known), report)

    def _is_for_trees(self) -> bool:
        return self.problem.hops is None and is_forest(self.problem.graph)

    def compile_kernels(self) -> None:
        with compiling("proofs"):
            edge = reduced(ProblemData(build_graph(range(2), [0], [1]), FewestPairs(1)))
            Paths(edge).cuts(*np.zeros((3, len(edge.weight))))
