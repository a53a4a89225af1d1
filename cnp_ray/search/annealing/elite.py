"""The best solution, and a few good ones that lie far from it and from each other."""

from cnp_ray.search.annealing.candidate import Candidate

SIZE = 6
LEAST_DISTANCE = 0.1  # as a share of k


class Elite:
    def __init__(self, first: Candidate, k: int) -> None:
        self.members = [first]  # best first
        self._least_distance = LEAST_DISTANCE * k

    @property
    def best(self) -> Candidate:
        return self.members[0]

    def offer(self, candidate: Candidate) -> None:
        """A newcomer displaces its equals, so the search drifts across plateaus."""
        kept: list[Candidate] = []
        for member in sorted([candidate, *self.members], key=lambda member: member.f):
            if all(member.distance(other) > self._least_distance for other in kept):
                kept.append(member)
        self.members = kept[:SIZE]

    def partners(self, candidate: Candidate) -> list[Candidate]:
        """Whom to recombine with: the nearest member, and the best."""
        return list(dict.fromkeys([min(self.members, key=candidate.distance), self.best]))
