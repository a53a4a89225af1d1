"""VNS-A's outline: shake, improve, recombine, move or not."""

import numpy as np

from cnp_ray.search.annealing.candidate import Candidate
from cnp_ray.search.annealing.elite import Elite
from cnp_ray.search.annealing.numbering import Numbering, RenumberedRun
from cnp_ray.search.annealing.operators import Operators, operators_for
from cnp_ray.search.problem_data import ProblemData
from cnp_ray.search.protocol import Run
from cnp_ray.search.steps import adjacency_of

# How far above the best f an elite member may be and still get shaken. A wider reach explores
# more basins, and refines the best one less.
NEAR_BEST = 1.25


class VnsSteps:
    """The steps of an iteration, on an elite that the caller keeps."""

    def __init__(self, operators: Operators, random: np.random.Generator) -> None:
        self.operators = operators
        self.schedule = operators.schedule
        self.random = random
        self.is_stalled = False

    def iterate(self, run: Run, elite: Elite[Candidate], h: int, length: float) -> Candidate | None:
        """One iteration, with shake h. Returns its result, or None if the run had to stop first."""
        best_f = elite.best.f
        annealed = self.operators.shake(run, h, self.choose_base(elite), elite, length)
        if annealed is None:
            return None
        result = self.operators.polish(run, self.recombined(run, annealed, elite))
        elite.offer(result)
        self.schedule.learn(h, length, best_f, annealed.f, elite.best.f)
        self.is_stalled = elite.best.f == best_f
        if not self.is_stalled:
            self.operators.note_best(elite.best)
            run.report(self.operators.nodes(elite.best), h)
        return result

    def choose_base(self, elite: Elite[Candidate]) -> Candidate:
        """The solution to shake: the best or, half the time while it stalls, a close one."""
        if self.is_stalled and self.random.random() < 0.5:
            reach = NEAR_BEST ** (2 / self.schedule.sharpness) * elite.best.f
            near = [member for member in elite.members if member.f <= reach]
            return near[self.random.integers(len(near))]
        return elite.best

    def recombined(self, run: Run, result: Candidate, elite: Elite[Candidate]) -> Candidate:
        """`result` after recombination with its partners in the elite.

        Better children join the elite.
        """
        for partner in elite.partners(result):
            base, donor = (result, partner) if result.f <= partner.f else (partner, result)
            if run.should_stop() or (child := self.operators.recombine(run, base, donor)) is None:
                continue
            if child.f < base.f:
                elite.offer(child)
                if base is result:
                    result = child
        return result


class AnnealingVns(VnsSteps):
    """VNS-A for any problem whose solutions are sets of nodes."""

    def __init__(self, problem: ProblemData) -> None:
        self.problem = problem
        self.numbering = Numbering(adjacency_of(problem))
        random = np.random.default_rng(problem.seed)
        super().__init__(operators_for(problem, self.numbering, random), random)

    def solve(self, run: Run) -> None:
        run = RenumberedRun(run, self.numbering)
        given = self.problem.start
        start = None if given is None else self.numbering.new_number[given]
        elite = self.elite_of(self.operators.initial(run, start))
        has_choice = self.numbering.graph.deletable.any()
        while has_choice and run.next_iteration():
            h, length = self.schedule.next(elite.best.has_giant)
            if self.iterate(run, elite, h, length) is None:
                break

    def elite_of(self, *members: Candidate) -> Elite[Candidate]:
        return Elite(self.problem.formulation.k, members)
