"""Branch and cut in SCIP, with two variables for each node: whether it is deleted, and the weight
of the later nodes that stay connected to it.

SCIP only looks for solutions below the best one known. Integral points are scored exactly here, and
each better one lowers that limit.
"""

import math
from typing import Any

import numpy as np
from pyscipopt import SCIP_PARAMSETTING, SCIP_RESULT, Conshdlr, Model, quicksum

from cnp_ray.proofs.paths import Cut, Paths
from cnp_ray.proofs.prover import ProofNews, Report
from cnp_ray.proofs.reduction import Reduced
from cnp_ray.search.kernels.base import Array

# SCIP's tolerances are 1e-6 and 1e-7, and a bound is taken to be too high by up to these.
ABSOLUTE_ERROR = 0.05
RELATIVE_ERROR = 1e-6
LARGEST_BUDGET = 100_000  # so that one unit too many is beyond its tolerance

# Paths are shortest in a blend of x and its running mean. With more of the mean, cuts last for
# more rounds, but each is less violated.
STEADINESS = 0.3
MEMORY = 0.7
# Shares of the gap that another round of cuts must promise. Lower ones give a smaller tree, whose
# nodes take longer.
LEAST_GAIN_NEAR = 0.3
LEAST_GAIN_AT_ROOT = 0.02
LEAST_GAIN = 0.2
# Paths first stay near their source, as long ones make the first LPs dense for nothing.
FIRST_REACH = 6
WIDENING = 1.5
SHARE_ADDED = 0.9  # a round adds the fewest cuts that hold this share of the total violation

_SETTINGS = {
    # SCIP cannot see the paths, so it may draw no conclusion from the model as it stands.
    "misc/usesymmetry": 0,
    "misc/allowstrongdualreds": False,
    "misc/allowweakdualreds": False,
    "misc/catchctrlc": False,
    "constraints/paths/sepafreq": 1,
    "separating/maxstallrounds": -1,
    "separating/maxstallroundsroot": -1,
    "branching/relpscost/maxreliable": 1,
    "branching/relpscost/inititer": 20,
}


def branch_and_cut(problem: Reduced, known: int, report: Report) -> None:
    """Report bounds and better solutions until the optimum, given a solution of value `known`."""
    model = Model()
    model.hideOutput()
    nodes = zip(problem.deletable.tolist(), problem.inner_pairs.tolist(), strict=True)
    deleted = [model.addVar(vtype="B", ub=may_go, obj=-pairs) for may_go, pairs in nodes]
    joined = [model.addVar(obj=weight) for weight in problem.weight.tolist()]
    model.addObjoffset(int(problem.inner_pairs.sum()))
    cost, budget = problem.rounded_costs(LARGEST_BUDGET)
    model.addCons(quicksum(c * x for c, x in zip(cost.tolist(), deleted, strict=True)) <= budget)
    for weaker, stronger in problem.dominated:
        model.addCons(deleted[weaker] <= deleted[stronger])

    handler = _Handler(problem, deleted + joined, known, report)
    priorities: Any = {"sepapriority": 1, "enfopriority": -5_000_000, "chckpriority": -5_000_000}
    model.includeConshdlr(handler, "paths", "", sepafreq=1, needscons=False, **priorities)
    for switch in (model.setHeuristics, model.setPresolve, model.setSeparating):
        switch(SCIP_PARAMSETTING.OFF)
    model.setParams(_SETTINGS)
    model.setObjlimit(_limit(known))
    # The last PySCIPOpt with a wheel for glibc 2.17 has only the second.
    getattr(model, "optimizeNogil", model.optimize)()
    if model.getStatus() in ("optimal", "infeasible"):
        report(ProofNews(handler.known))
    model.freeTransform()  # it calls the handler, which fails once the model is being collected


def _limit(known: int) -> float:
    return known - 1 + ABSOLUTE_ERROR + RELATIVE_ERROR * known


def _violating(joined: Array) -> Array:
    """The values from which a cut is violated well beyond SCIP's tolerance."""
    return joined + 1e-4 * np.maximum(1, joined)


class _Handler(Conshdlr):
    """The constraint handler that adds path inequalities.

    SCIP calls the methods named `cons...`.
    """

    def __init__(self, problem: Reduced, variables: list[Any], known: int, report: Report) -> None:
        self.known = known
        self._bound = 0
        self._reach = FIRST_REACH
        self._problem = problem
        self._given = variables
        self._tell = report
        self._paths = Paths(problem)
        self._mean = np.zeros(len(problem.weight))

    def consinitsol(self, _constraints: Any) -> None:
        self._variables = [self.model.getTransformedVar(variable) for variable in self._given]

    def conslock(self, _constraint: Any, _kind: Any, downwards: int, upwards: int) -> None:
        # A handler without constraints is asked for the model's locks only, the default kind.
        both = downwards + upwards
        for variable in self._given:
            self.model.addVarLocks(variable, both, both)

    def conscheck(self, *_: Any) -> dict[str, Any]:
        return {"result": SCIP_RESULT.INFEASIBLE}  # solutions are kept here, not in SCIP

    def consenfops(self, *_: Any) -> dict[str, Any]:
        return {"result": SCIP_RESULT.SOLVELP}

    def conssepalp(self, *_: Any) -> dict[str, Any]:
        self._pass_on_bound()
        x, joined = self._point()
        self._mean += (1 - MEMORY) * (x - self._mean)
        share = LEAST_GAIN if self.model.getDepth() else LEAST_GAIN_AT_ROOT
        share = LEAST_GAIN_NEAR if self._reach < 2 * len(x) else share
        least = share * (self.known - self.model.getLPObjVal())
        while not (cuts := self._gainful_cuts(x, joined, least)) and self._reach < 2 * len(x):
            self._reach = math.ceil(self._reach * WIDENING)
        return self._add(cuts) if cuts else {"result": SCIP_RESULT.DIDNOTFIND}

    def _gainful_cuts(self, x: Array, joined: Array, least: float) -> list[Cut]:
        for length in (x + STEADINESS * (self._mean - x), x):
            cuts, values = self._paths.cuts(length, x, _violating(joined), self._reach)
            gains = ((values - joined) * self._problem.weight)[[cut.source for cut in cuts]]
            if cuts and gains.sum() > least:
                order = np.argsort(-gains)
                count = np.searchsorted(np.cumsum(gains[order]), SHARE_ADDED * gains.sum()) + 1
                return [cuts[place] for place in order[:count]]
        return []

    def consenfolp(self, *_: Any) -> dict[str, Any]:
        """Score an integral point and cut it off, by path inequalities or else by a no-good cut."""
        x, joined = self._point()
        problem = self._problem
        x = x.round()
        cuts, values = self._paths.cuts(x, x, _violating(joined))
        pairs = round(values @ problem.weight + problem.inner_pairs @ (1 - x))
        nodes = np.flatnonzero(x)
        if not problem.is_affordable(nodes):
            return self._add_row([(v, -1.0) for v in nodes.tolist()], 1 - len(nodes))
        if pairs < self.known:
            self.known = pairs
            self.model.setObjlimit(_limit(pairs))
            self._tell(ProofNews(self._bound, problem.given(nodes)))
        if cuts:
            return self._add(cuts)
        # No part of it is better than the whole, so a better solution deletes another node.
        return self._add_row([(v, 1.0) for v in np.flatnonzero(x == 0).tolist()], 1)

    def _point(self) -> tuple[Array, Array]:
        x, joined = np.array([variable.getLPSol() for variable in self._variables]).reshape(2, -1)
        return x.clip(0, 1), joined

    def _pass_on_bound(self) -> None:
        bound = min(self.known, self.model.getDualbound())
        bound = math.ceil(bound - ABSOLUTE_ERROR - RELATIVE_ERROR * abs(bound))
        if bound > self._bound:
            self._bound = bound
            self._tell(ProofNews(bound))

    def _add(self, cuts: list[Cut]) -> dict[str, Any]:
        for source, total, nodes, loads in cuts:
            terms = [
                (len(self._mean) + source, 1.0),
                *zip(nodes.tolist(), loads.tolist(), strict=True),
            ]
            if (outcome := self._add_row(terms, total))["result"] == SCIP_RESULT.CUTOFF:
                break
        return outcome

    def _add_row(self, terms: list[tuple[int, float]], least: float) -> dict[str, Any]:
        model = self.model
        row = model.createEmptyRowUnspec(lhs=least, rhs=None, local=False, removable=True)
        model.cacheRowExtensions(row)
        for place, factor in terms:
            model.addVarToRow(row, self._variables[place], factor)
        model.flushRowExtensions(row)
        is_infeasible = model.addCut(row, forcecut=True)
        model.releaseRow(row)
        return {"result": SCIP_RESULT.CUTOFF if is_infeasible else SCIP_RESULT.SEPARATED}
