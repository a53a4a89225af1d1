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

# `new_swap_state` explains these two.
OPTIMISM = 0.6
NEAR = 0.3
COOLING = 0.15  # the last temperature, as a share of the first
DELTAS_PER_SWEEP = 0.1  # for each deleted node
SAMPLED_NODES = 30  # more would measure the scales better, and delay the first anneal
# Estimates are renewed at most so often in an anneal, and at least so many graph searches apart.
# Fresher ones propose better swaps, but leave less time to evaluate them.
RANKINGS = 8
RANKING_WORK = 60
REPORT_WORK = 3e7  # the least work between two reports, each of which is counted again


class SwapAnnealer:
    """Runs the swap kernel, and keeps its estimates from one anneal to the next.

    Here a sweep is the work of evaluating a tenth of the deleted nodes.
    """

    def __init__(self, constraint: Constraint, hops: int, random: np.random.Generator) -> None:
        graph = constraint.fine.graph
        self._constraint = constraint
        self._random = random
        self._state = new_swap_state(
            graph, new_ball(graph, hops), constraint.fine.cost, constraint.budget, random
        )
        self._estimates = Estimates(graph, hops)
        self.sweep = 1.0
        self._lowest_f = 0
        self._reported_at = 0

    def measure(self, run: Run, first: Candidate) -> None:
        """Learn the scales of work and of worth from a sample of the first solution's nodes."""
        state = self._state
        totals = self._state.ball.totals
        self._load(first)
        self._lowest_f = first.f
        sample = self._random.permutation(np.flatnonzero(first.deleted))[:SAMPLED_NODES].tolist()
        for v in sample:
            while not run.should_stop():
                if count_through(state.graph, state.ball, v, int(totals["work"]) + SLICE_WORK):
                    state.worth[v] = totals["pairs"]
                    state.is_evaluated[v] = True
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
        state = self._state
        now = self._state.now
        totals = self._state.ball.totals
        if only is not None:
            graph = state.graph._replace(deletable=only & state.graph.deletable)
            state = state._replace(
                graph=graph, ranked=np.flatnonzero(graph.deletable).astype(np.uint32)
            )
        self._load(base)
        now["optimism"] = OPTIMISM
        now["near"] = NEAR
        began = int(totals["work"])
        length = sweeps * self.sweep
        between = max(length / RANKINGS, RANKING_WORK * self._constraint.fine.sweep + 2e5)
        worth = self._rank(state.ranked)
        ranked_at = began
        step = int(min(SLICE_WORK, max(1e4, length / 50)))
        while len(state.ranked) and now["best_f"] and not run.should_stop():
            if (progress := (totals["work"] - began) / length) >= 1:
                break
            if totals["work"] - ranked_at > between:
                worth = self._rank(state.ranked)
                ranked_at = int(totals["work"])
            now["heat"] = worth * temperature * COOLING**progress
            anneal_swaps(state, int(totals["work"]) + step)
            if now["best_f"] < self._lowest_f and totals["work"] - self._reported_at > REPORT_WORK:
                self._report(run, h)
        if now["best_f"] < self._lowest_f:
            self._report(run, h)
        if now["best_f"] < base.f:
            return self._candidate(state.best_solution[: now["best_count"]], now["best_f"])
        return self._candidate(state.solution[: now["count"]], now["f"])

    def _report(self, run: Run, h: int) -> None:
        state = self._state
        run.report(
            self._constraint.without_redundant(state.best_solution[: state.now["best_count"]]), h
        )
        self._lowest_f = int(state.now["best_f"])
        self._reported_at = int(state.ball.totals["work"])

    def _candidate(self, nodes: Array, f: int) -> Candidate:
        return Candidate.counted(flags(len(self._state.cost), nodes), f)

    def _load(self, base: Candidate) -> None:
        state = self._state
        now = self._state.now
        nodes = np.flatnonzero(base.deleted)
        state.ball.entered[:] = np.where(base.deleted, BLOCKED, 0)
        state.solution[: len(nodes)] = state.best_solution[: len(nodes)] = nodes
        state.state_key[0] = np.bitwise_xor.reduce(state.key[nodes], initial=1 << 63)
        now["f"] = now["best_f"] = base.f
        now["count"] = now["best_count"] = len(nodes)
        now["spent"] = state.cost[nodes].sum()
        now["done"] = 0
        state.ball.totals["source"] = 0

    def _rank(self, nodes: Array) -> float:
        """Renew the estimates, and sort these nodes in place by their worth for their cost.

        Returns the worth of one of the weaker deleted nodes, which is the scale of the temperature.
        """
        state = self._state
        is_deleted = state.ball.entered == BLOCKED
        self._estimates.renew(is_deleted, state.worth, state.is_evaluated)
        rate = state.worth / np.maximum(state.cost, 1e-6 * self._constraint.unit)
        nodes[:] = nodes[np.argsort(np.where(is_deleted, 0, -rate)[nodes], kind="stable")]
        deleted_rate = rate[is_deleted & (state.cost > 0)]
        return (
            max(1.0, float(np.quantile(deleted_rate, 0.25)) * self._constraint.unit)
            if len(deleted_rate)
            else 1.0
        )
