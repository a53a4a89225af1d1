"""A compact MIP for the loss of supply, in SCIP.

A binary variable says that a node is *cut off*: it is not deleted, and has no path to a source.
All neighbours of such a node are cut off too, or deleted. A link is deleted if its ends differ.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from pyscipopt import SCIP_EVENTTYPE, SCIP_PARAMSETTING, Eventhdlr, Model, quicksum

from cnp_ray._support.exact import Number
from cnp_ray.graph.model import Graph
from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.graph.subdivision import link_ends
from cnp_ray.problems.supply import LeastSupply
from cnp_ray.proofs.branching import ABSOLUTE_ERROR, LARGEST_BUDGET, RELATIVE_ERROR
from cnp_ray.proofs.prover import ProofNews, Prover, Report
from cnp_ray.search.kernels.base import Array
from cnp_ray.search.problem_data import ProblemData

# SCIP takes values within a billionth for equal. Up to this total weight, in units of its last
# decimal, it therefore tells any two losses apart. Beyond it, all near ties are scored exactly.
LARGEST_TOTAL = 10**8


MOST_VARIABLES = 30_000  # with more, SCIP needs minutes for its first bound


class SupplyProver(Prover):
    def too_large(self, known: Number = 0, deleted: int = 0) -> str | None:
        if np.count_nonzero(self.problem.deletable) <= MOST_VARIABLES:
            return None
        return f"has over {MOST_VARIABLES:,} {self.problem.formulation.noun}s"

    def prove(self, known: Number, report: Report) -> None:
        _SupplyModel(self.problem, known, report).solve()


class _SupplyModel:
    """Maximises the loss, in units of the weights' last decimal, and only above the known one."""

    def __init__(self, problem: ProblemData, known: Number, report: Report) -> None:
        assert isinstance(problem.formulation, LeastSupply)
        self._graph = problem.graph
        self.formulation = problem.formulation
        self._report = report
        graph = self._graph
        formulation = self.formulation
        self._weight = formulation.weights(graph)
        had = formulation.supplied(ResidualGraph(graph))
        self._total = int(self._weight.units[had].sum())
        self._bound = 0
        self._loss = self._total - self._weight.units_within(known)
        self._scale = max(1, -(-self._total // LARGEST_TOTAL))

        cost, budget = _rounded_costs(graph, formulation)
        self._may_go = may_go = problem.deletable & had & (cost <= budget)
        at_risk = had & ~formulation.supplied(ResidualGraph(graph, np.flatnonzero(may_go)))
        self._model = model = Model()
        model.hideOutput()
        self._is_link = np.zeros(graph.node_count, bool)
        if formulation.delete:
            self._is_link[formulation.first_link :] = True
        worth = (self._weight.units / self._scale).astype(float).tolist()
        self._cut_off = {
            v: model.addVar(vtype="B", obj=worth[v])
            for v in np.flatnonzero(at_risk & ~self._is_link).tolist()
        }
        self._deleted = {
            v: model.addVar(vtype="C" if self._is_link[v] else "B", ub=1, obj=worth[v])
            for v in np.flatnonzero(may_go).tolist()
        }
        model.setMaximize()
        model.addCons(quicksum(int(cost[v]) * x for v, x in self._deleted.items()) <= budget)
        self._add_borders()

    def _add_borders(self) -> None:
        graph = self._graph
        cut_off = self._cut_off
        deleted = self._deleted
        for v in range(self.formulation.first_link, graph.node_count):
            beside = graph.indices[graph.indptr[v] : graph.indptr[v + 1]].tolist()
            sides = [(u, v) for u in beside]
            if self._is_link[v]:
                sides = [tuple(beside), tuple(beside[::-1])]
            elif v in cut_off and v in deleted:
                self._model.addCons(cut_off[v] + deleted[v] <= 1)
            for inner, outer in sides:
                if inner in cut_off:
                    self._model.addCons(cut_off[inner] <= cut_off.get(outer, 0) + deleted.get(v, 0))

    def solve(self) -> None:
        model = self._model
        model.includeEventhdlr(_Watcher(self._look), "progress", "")
        model.setParam("misc/catchctrlc", False)
        model.setHeuristics(SCIP_PARAMSETTING.OFF)  # the search has done their work
        model.setSeparating(SCIP_PARAMSETTING.OFF)
        while self._has_candidate():
            nodes = self._solution()
            most = model.getDualbound()
            is_feasible = self._take(nodes)
            if is_feasible and self._scale == 1 and most < self._loss + 1 - ABSOLUTE_ERROR:
                break
            self._pass_on(most)
            model.freeTransform()
            self._exclude(nodes, is_feasible)
        if model.getStatus() in ("optimal", "infeasible"):
            self._report(ProofNews(self._weight.value(self._total - self._loss)))
        model.freeTransform()  # it calls the watcher, which fails once the model is being collected

    def _has_candidate(self) -> bool:
        """Solve the model. False if nothing in it can beat the known loss."""
        model = self._model
        limit = (self._loss + 1) / self._scale
        model.setObjlimit(limit - _error(limit))
        getattr(model, "optimizeNogil", model.optimize)()
        return model.getStatus() == "optimal"

    def _exclude(self, nodes: Array, is_feasible: bool) -> None:
        """Add a no-good cut for a solution that only rounding has let pass, or let seem better."""
        if not is_feasible:
            self._model.addCons(
                quicksum(self._deleted[v] for v in nodes.tolist()) <= len(nodes) - 1
            )
            return
        # A better solution takes the supply of some node that this one leaves it.
        supplied = self.formulation.supplied(ResidualGraph(self._graph, nodes))
        counts = supplied & (self._weight.units > 0)
        variables = [*self._cut_off.items(), *self._deleted.items()]
        self._model.addCons(quicksum(x for v, x in variables if counts[v]) >= 1)

    def _solution(self) -> Array:
        """The nodes on the border of what SCIP's best solution cuts off, or that it deletes."""
        best: Any = self._model.getBestSol()
        graph = self._graph
        if not self.formulation.delete:
            return np.array([v for v, x in self._deleted.items() if best[x] > 0.5], np.int64)
        is_cut_off = np.zeros(graph.node_count, bool)
        is_cut_off[[v for v, y in self._cut_off.items() if best[y] > 0.5]] = True
        first = self.formulation.first_link
        ends = is_cut_off[link_ends(graph, first)]
        return first + np.flatnonzero((ends[:, 0] != ends[:, 1]) & self._may_go[first:])

    def _take(self, nodes: Array) -> bool:
        """Score a solution exactly, and report it if it is better. False if it is infeasible."""
        if self.formulation.violation(residual := ResidualGraph(self._graph, nodes)):
            return False
        loss = self._total - self._weight.units_within(self.formulation.objective(residual))
        if loss > self._loss:
            self._loss = loss
            self._report(ProofNews(self._weight.value(self._bound), nodes.astype(np.int32)))
        return True

    def _look(self, has_solution: bool) -> None:
        if has_solution:
            self._take(self._solution())
        self._pass_on(self._model.getDualbound())

    def _pass_on(self, most: float) -> None:
        """Report the bound that follows if no loss is above `most`."""
        if abs(most) < 1e19:  # else SCIP has none yet
            loss = max(self._loss, math.floor((most + _error(most)) * self._scale))
            if self._total - loss > self._bound:
                self._bound = self._total - loss
                self._report(ProofNews(self._weight.value(self._bound)))


def _error(value: float) -> float:
    return ABSOLUTE_ERROR + RELATIVE_ERROR * abs(value)


def _rounded_costs(graph: Graph, formulation: LeastSupply) -> tuple[Array, int]:
    """Costs and budget on a scale that SCIP resolves. Whatever was affordable still is."""
    cost = formulation.costs(graph)
    budget = formulation.budget_left(graph)
    divisor = max(math.gcd(*cost.units.tolist()), -(-budget // LARGEST_BUDGET), 1)
    too_dear = budget // divisor + 1
    rounded = np.where(cost.units <= budget, cost.units // divisor, too_dear)
    return rounded.astype(np.int64), budget // divisor


class _Watcher(Eventhdlr):
    """Calls `look` after each node of SCIP's tree, and with True for each new best solution."""

    def __init__(self, look: Callable[[bool], None]) -> None:
        self._look = look

    def eventinit(self) -> None:
        for kind in (SCIP_EVENTTYPE.BESTSOLFOUND, SCIP_EVENTTYPE.NODESOLVED):
            self.model.catchEvent(kind, self)

    def eventexec(self, event: Any) -> None:
        self._look(event.getType() == SCIP_EVENTTYPE.BESTSOLFOUND)
