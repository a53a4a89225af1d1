"""Leave the fewest connected pairs."""

from cnp_ray._exact import Number, shown
from cnp_ray.graph.objective import Remains, pairs_within
from cnp_ray.problems.question import Question


class FewestPairs(Question):
    kind = "pairs"

    @property
    def limit_name(self) -> str:
        return "k"

    @property
    def measure(self) -> str:
        return "connected pairs"

    def objective(self, remains: Remains) -> Number:
        return pairs_within(remains.sizes)

    def breach(self, remains: Remains) -> str | None:
        count = len(remains.deleted)
        return f"has {count} nodes, but k is {self.k}" if count > self.limit else None

    def outcome(self, objective: Number | float) -> str:
        return f"leaves {shown(objective)} pairs"
