"""The most components once more, for the independent check."""

from decimal import Decimal

from cnp_ray.analysis.checking.scorer import SetScorer


class ComponentsScorer(SetScorer):
    def objective(self, nodes):
        components = self.components(nodes)
        edges = sum(len(component) - 1 for component in components)
        return Decimal(edges), f"leaves {len(components)} components, spanned by {edges} edges"
