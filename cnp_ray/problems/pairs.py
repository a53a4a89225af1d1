"""The Critical Node Problem: leave the fewest connected pairs, by k deletions or on a budget."""

from cnp_ray._support.errors import command, option
from cnp_ray._support.exact import Number, shown
from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.problems.budgeted import BudgetedFormulation, how_many
from cnp_ray.problems.formulation import Effects


class PairsFormulation(BudgetedFormulation):
    """A problem whose objective is a count of pairs, as `pairs` gives it."""

    @property
    def objective_name(self) -> str:
        return self.pairs_name

    def objective(self, residual: ResidualGraph) -> Number:
        return self.pairs(residual)

    @property
    def worth_name(self) -> str:
        return f"{self.pairs_name} that come back"

    def effects(self, intact: ResidualGraph, residual: ResidualGraph, objective: Number) -> Effects:
        return Effects({"pairs_before": self.pairs(intact), "pairs_after": objective})


class FewestPairs(PairsFormulation):
    kind = "pairs"

    @classmethod
    def asking_for_limit(cls, noun: str, has_cost: bool) -> str:
        """No option tells this problem apart, so the user may have meant a cap or a ranking."""
        if has_cost:
            return (
                f"With {option('cost')}, give a {option('budget')}, as in "
                f"{option('budget', '5%')}, or a {option('max_component')}."
            )
        return (
            f"{how_many(noun)}, or give a {option('budget')} or a {option('max_component')}. "
            f"If you do not know how many, {command('rank')} orders all {noun}s and needs no "
            "number."
        )

    def worths(self, residual: ResidualGraph) -> list[Number]:
        """For each deleted node, the pairs that reinserting it alone would bring back."""
        weight = self.weights(residual.graph)
        return weight.values(residual.reinsertions(weight.units).pairs, power=2)

    def outcome(self, objective: Number | float) -> str:
        pairs = "weighted pairs" if self.weight else "pairs"
        return f"leaves {shown(objective)} {pairs}"
