"""Leave the most components, by deleting k nodes.

An objective must fall, and is never negative. Of n nodes, c components need n - c edges to span
them, so with k fixed the fewest such edges mean the most components.
"""

from dataclasses import dataclass, field

from cnp_ray.problems.budgeted import BudgetedFormulation
from cnp_ray.problems.formulation import Effects


@dataclass(frozen=True, eq=False)
class MostComponents(BudgetedFormulation):
    kind = "components"
    objective_name = "spanning edges"

    maximise: str = field(kw_only=True)

    def objective(self, residual):
        sizes = residual.shown_sizes(self.network_size(residual.graph))
        return int(sizes.sum()) - len(sizes)

    def outcome(self, objective):
        return f"leaves a spanning forest of {objective} edges"

    def effects(self, intact, residual, objective):
        sizes = residual.shown_sizes(self.network_size(residual.graph))
        return Effects({"components": len(sizes)})
