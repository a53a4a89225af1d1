"""The solvers CNDetector and PyCNP as variants. They need the `peers` extra.

Both run on one thread with their defaults. Their limits are in wall time, so a busy machine starves
them, and they can overrun: a report says so in both cases. They hand over only their final
solution, so its trajectory has one step. The moment at which the peer says that it found that
solution goes into that step's `h`, in milliseconds.
"""

from typing import Any

from cnp_ray.search.protocol import Problem, Run


class _Peer:
    def __init__(self, problem: Problem, model: Any) -> None:
        self.problem = problem
        self.model = model
        for node in range(problem.graph.node_count):
            model.add_node(node)
        for u, v in problem.graph.edges().tolist():
            model.add_edge(u, v)

    def search(self, seconds: float) -> Any:
        raise NotImplementedError

    def solve(self, run: Run) -> None:
        if not self.problem.deletable.all() or run.remaining_s == float("inf"):
            raise ValueError("the peers need a time limit, and cannot protect nodes")
        result = self.search(max(run.remaining_s, 1e-3))
        run.report(sorted(result.best_solution), h=round(1000 * result.best_found_at_time))


class CNDetector(_Peer):
    supported_options = ("hops",)

    def __init__(self, problem: Problem) -> None:
        import cndetector

        super().__init__(problem, cndetector.Model())

    def search(self, seconds: float) -> Any:
        import cndetector

        limit = cndetector.MaxRuntime(seconds)
        kind = {"problem": "DCNP", "distance": self.problem.hops} if self.problem.hops else {}
        return self.model.solve(
            self.problem.k, limit, **kind, seed=self.problem.seed, thread_count=1, display=False
        )


class PyCNP(_Peer):
    def __init__(self, problem: Problem) -> None:
        import pycnp

        super().__init__(problem, pycnp.Model())

    def search(self, seconds: float) -> Any:
        import pycnp

        limit = pycnp.MaxRuntime(seconds)
        return self.model.solve("CNP", self.problem.k, limit, seed=self.problem.seed, display=False)
