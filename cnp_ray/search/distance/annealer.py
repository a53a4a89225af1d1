"""One anneal on the pairs within so many hops."""

import numpy as np

from cnp_ray.search.annealing.candidate import Candidate
from cnp_ray.search.distance.estimates import Estimates
from cnp_ray.search.kernels.balls import BLOCKED, count_through, new_ball
from cnp_ray.search.kernels.base import Array
from cnp_ray.search.kernels.swaps import anneal_swaps, new_swap_state
from cnp_ray.search.pairs.constraints import Constraint
from cnp_ray.search.protocol import Run
from cnp_ray.search.steps import SLICE_WORK, flags

OPTIMISM, NEAR = 0.6, 0.3  # see `new_swap_state`
COOLING = 0.15  # the last temperature, as a share of the first
DELTAS_PER_SWEEP = 0.1  # for each deleted node
SAMPLED_NODES = 30
# Estimates are renewed at most so often in an anneal, and at least so many graph searches apart.
RANKINGS, RANKING_WORK = 8, 60
REPORT_WORK = 3e7  # the least work between two reports, each of which is counted again


class SwapAnnealer:
    """Runs the swap kernel, and keeps its estimates from one anneal to the next.

    Here a sweep is the work of evaluating a tenth of the deleted nodes.
    """

    def __init__(self, constraint: Constraint, hops: int, random: np.random.Generator) -> None:
        graph, self._constraint, self._random = constraint.fine.graph, constraint, random
        self._s = new_swap_state(
            graph, new_ball(graph, hops), constraint.fine.cost, constraint.budget, random
        )
        self._estimates = Estimates(graph, hops)
        self.sweep, self._lowest_f, self._reported_at = 1.0, 0, 0

    def measure(self, run: Run, first: Candidate) -> None:
        """Evaluate a sample of the first solution's nodes, to learn the scales of work and of
        worth.
        """
        s, totals = self._s, self._s.ball.totals
        self._load(first)
        self._lowest_f = first.f
        sample = self._random.permutation(np.flatnonzero(first.deleted))[:SAMPLED_NODES].tolist()
        for v in sample:
            while not run.should_stop():
                if count_through(s.graph, s.ball, v, int(totals["work"]) + SLICE_WORK):
                    s.worth[v], s.is_evaluated[v] = totals["pairs"], True
                    break
        work_per_delta = 200 + totals["work"] / max(1, len(sample))
        self.sweep = work_per_delta * DELTAS_PER_SWEEP * max(10, self._constraint.count)

    def anneal(
        self,
        run: Run,
        h: int,
        base: Candidate,
        temperature: float,
        sweeps: float,
        only: Array | None = None,
    ) -> Candidate:
        """Anneal from `base`, and return the best state if that beats it, or else the last.

        New best solutions of the run are reported on the way. `only` flags the nodes that may be
        deleted.
        """
        s, now, totals = self._s, self._s.now, self._s.ball.totals
        if only is not None:
            graph = s.graph._replace(deletable=only & s.graph.deletable)
            s = s._replace(graph=graph, ranked=np.flatnonzero(graph.deletable).astype(np.uint32))
        self._load(base)
        now["optimism"], now["near"] = OPTIMISM, NEAR
        began, length = int(totals["work"]), sweeps * self.sweep
        between = max(length / RANKINGS, RANKING_WORK * self._constraint.fine.sweep + 2e5)
        worth, ranked_at = self._rank(s.ranked), began
        step = int(min(SLICE_WORK, max(1e4, length / 50)))
        while len(s.ranked) and now["best_f"] and not run.should_stop():
            if (progress := (totals["work"] - began) / length) >= 1:
                break
            if totals["work"] - ranked_at > between:
                worth, ranked_at = self._rank(s.ranked), int(totals["work"])
            now["heat"] = worth * temperature * COOLING**progress
            anneal_swaps(s, int(totals["work"]) + step)
            if now["best_f"] < self._lowest_f and totals["work"] - self._reported_at > REPORT_WORK:
                self._report(run, h)
        if now["best_f"] < self._lowest_f:
            self._report(run, h)
        if now["best_f"] < base.f:
            return self._candidate(s.best_solution[: now["best_count"]], now["best_f"])
        return self._candidate(s.solution[: now["count"]], now["f"])

    def _report(self, run: Run, h: int) -> None:
        s = self._s
        run.report(self._constraint.without_redundant(s.best_solution[: s.now["best_count"]]), h)
        self._lowest_f, self._reported_at = int(s.now["best_f"]), int(s.ball.totals["work"])

    def _candidate(self, nodes: Array, f: int) -> Candidate:
        return Candidate.counted(flags(len(self._s.cost), nodes), f)

    def _load(self, base: Candidate) -> None:
        s, now, nodes = self._s, self._s.now, np.flatnonzero(base.deleted)
        s.ball.entered[:] = np.where(base.deleted, BLOCKED, 0)
        s.solution[: len(nodes)] = s.best_solution[: len(nodes)] = nodes
        s.state_key[0] = np.bitwise_xor.reduce(s.key[nodes], initial=1 << 63)
        now["f"] = now["best_f"] = base.f
        now["count"] = now["best_count"] = len(nodes)
        now["spent"], now["done"], s.ball.totals["source"] = s.cost[nodes].sum(), 0, 0

    def _rank(self, nodes: Array) -> float:
        """Renew the estimates, and sort these nodes in place by their worth for their cost.

        Returns the worth of one of the weaker deleted nodes, which is the scale of the temperature.
        """
        s = self._s
        is_deleted = s.ball.entered == BLOCKED
        self._estimates.renew(is_deleted, s.worth, s.is_evaluated)
        rate = s.worth / np.maximum(s.cost, 1e-6 * self._constraint.unit)
        nodes[:] = nodes[np.argsort(np.where(is_deleted, 0, -rate)[nodes], kind="stable")]
        own = rate[is_deleted & (s.cost > 0)]
        return max(1.0, float(np.quantile(own, 0.25)) * self._constraint.unit) if len(own) else 1.0
