"""VNS-A for runs that cooperate: after a failed shake, it crosses solutions of a shared pool."""

import math

import numpy as np

from cnp_ray.search.annealing.candidate import Candidate
from cnp_ray.search.annealing.elite import Elite, SharedPool, SharedSolution
from cnp_ray.search.annealing.schedule import CROSS, FRESH
from cnp_ray.search.annealing.vns import AnnealingVns
from cnp_ray.search.problem_data import ProblemData
from cnp_ray.search.protocol import Run
from cnp_ray.search.steps import flags

# Lengths of anneals, in sweeps. Longer ones give better children, but fewer of them. A crossing's
# is scaled by the share of nodes left to choose.
FIRST_CROSS_LENGTH = 1000
CROSS_GROWTH = 15  # times the square root of all sweeps so far, to keep pace with the shakes
QUENCH_LENGTH = 100
# Times the same root: the sweeps without a gain after which a run starts over. With less, runs
# leave a basin before they have searched it; with more, the whole team stays in one.
PATIENCE = 60


class CooperativeVns(AnnealingVns):
    """One member of a team. For each sweep of a failed shake, it spends one on crossings."""

    def __init__(self, problem: ProblemData, pool: SharedPool) -> None:
        super().__init__(problem)
        self._pool = pool
        self._sweeps_due = self._sweeps_without_gain = 0.0
        self._follows_team = True

    def iterate(self, run: Run, elite: Elite[Candidate], h: int, length: float) -> Candidate | None:
        best_f = elite.best.f
        is_stuck = self._sweeps_without_gain > PATIENCE * math.sqrt(self.schedule.spent)
        step = self._start_over if is_stuck and h == FRESH else super().iterate
        if (result := step(run, elite, h, length)) is None:
            return None
        self._share(run, h, [elite.best, result])
        if self.is_stalled and len(self._pool.members) > 1:
            self._sweeps_due += length
        if not self._cross_while_due(run, elite):
            return None
        is_same = elite.best.f == best_f
        self._sweeps_without_gain = self._sweeps_without_gain + length if is_same else 0
        return result

    def _start_over(
        self, run: Run, elite: Elite[Candidate], h: int, length: float
    ) -> Candidate | None:
        """Forget the elite and start afresh, to leave the team's basin.

        The run keeps offering its solutions to the pool, but no longer takes the pool's into its
        elite.
        """
        fresh = self.operators.shake(run, h, elite.best, elite, length)
        if fresh is not None:
            self.schedule.learn(h, length, fresh.f, fresh.f, fresh.f)
            elite.members = [fresh]
            self._follows_team = False
            self.is_stalled = False
        return fresh

    def _cross_while_due(self, run: Run, elite: Elite[Candidate]) -> bool:
        """Cross pairs from the pool until the sweeps owed are spent.

        False if the run had to stop.
        """
        while self._sweeps_due > 0 and len(members := self._pool.members) > 1:
            if not run.next_iteration():
                return False
            first, second = self.random.choice(len(members), 2, replace=False)
            offspring = self._offspring(run, members[first], members[second], elite.best.multiplier)
            self._share(run, CROSS, offspring)
            if self._follows_team:
                for child in offspring:
                    elite.offer(child)
        return True

    def _share(self, run: Run, h: int, candidates: list[Candidate]) -> None:
        """Report these solutions, and offer them to the pool."""
        for candidate in candidates:
            nodes = self.operators.nodes(candidate)
            objective = run.report(nodes, h)
            if self.problem.formulation.k in (None, len(nodes)):
                given = np.sort(self.numbering.given_number[nodes]).astype(np.int32)
                self._pool.offer(SharedSolution(objective, given))

    def _offspring(
        self, run: Run, first: SharedSolution, second: SharedSolution, multiplier: float
    ) -> list[Candidate]:
        """The child of two solutions, and the best of all three after recombination.

        The list is empty if the run had to stop.
        """
        base, donor = (self._to_candidate(parent, multiplier) for parent in (first, second))
        longest = max(FIRST_CROSS_LENGTH, CROSS_GROWTH * math.sqrt(self.schedule.spent))
        child, length = self.operators.cross(run, base, donor, longest)
        self._sweeps_due -= length + QUENCH_LENGTH
        # What both parents had may no longer suit the child.
        if child is None or (quenched := self.operators.quench(run, child, QUENCH_LENGTH)) is None:
            return []
        stages = self.elite_of(child)
        stages.offer(self.recombined(run, quenched, stages))
        family = self.elite_of(base, donor)
        return [self.recombined(run, stages.best, family), family.best]

    def _to_candidate(self, solution: SharedSolution, multiplier: float) -> Candidate:
        nodes = self.numbering.new_number[solution.nodes]
        return self.operators.to_candidate(
            flags(self.problem.graph.node_count, nodes), solution.f, multiplier
        )
