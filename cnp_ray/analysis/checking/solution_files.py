"""Checks a file with one solution, against the problem that it records or that the user states."""

import re
from pathlib import Path
from typing import Any

from cnp_ray._support.errors import InputError
from cnp_ray._support.progress import Notify
from cnp_ray._support.text import counted
from cnp_ray.analysis.checking.scorer import Scorer, Verdict, scorer_for
from cnp_ray.graph.elements import Elements
from cnp_ray.instances.sources import Target
from cnp_ray.instances.standard import with_standard_values
from cnp_ray.problems.known_options import OPTIONS, Role, options_with
from cnp_ray.problems.options import ProblemOptions, subject_of
from cnp_ray.problems.registry import problem_stated_by
from cnp_ray.readers.nodes.lists import read_node_list

_NUMBER = re.compile(r"[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]{1,3})?")


class SolutionFile:
    """`options` are those that the file records, other than its sets of nodes."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._listed = read_node_list(path, options_with(Role.NODE_SET))
        self.graph_name = self._listed.facts.get("instance")
        self.options = dict(self._listed.options or _options_in_comments(self._listed.facts))
        if self._listed.is_ranking:
            self.options.setdefault("measure", "pairs")
        try:
            problem_stated_by(self.options)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None

    def check(
        self, target: Target, given: ProblemOptions, objective: str | None, notify: Notify
    ) -> Verdict:
        """Rescore the solution. `given` and `objective` override what the file records."""
        noun = target.elements.noun
        nodes = self._listed.labels(target.elements, notify)
        problem = self._problem(given, target.elements, notify)
        scorer = _scorer(problem.with_defaults(target.defaults), target, notify)
        claim = self._recorded_claim(problem) if objective is None else objective
        if claim is not None and not _NUMBER.fullmatch(claim):
            raise InputError(f"{self._path}: the objective must be a number, not {claim!r}.")

        protected = set(map(str, problem.get("protected") or ()))
        is_order = problem.get("measure") is not None
        if is_order and not self._listed.is_ranking:  # any other list is the beginning of an order
            placed = protected.union(nodes)
            nodes += [node for node in scorer.candidates if node not in placed]
        faults, outcome = scorer.check(nodes, claim)
        faults = faults or scorer.check_figures(nodes, self._listed.facts)
        if not is_order:
            outcome = f"deleting {counted(len(nodes), noun)} of {target.name} {outcome}"
        if protected:
            outcome += f", and spares {counted(len(protected), f'protected {noun}')}"
        return Verdict(faults, outcome)

    def _problem(self, given: ProblemOptions, elements: Elements, notify: Notify) -> ProblemOptions:
        """The options that were given, and for the rest those that the file records."""
        recorded: dict[str, Any] = dict(self.options)
        for name, listed in self._listed.node_sets.items():
            labels = listed.labels(subject_of(name, elements), notify, takes_parallel=True)
            # An answer lists what is protected even if its problem knows nothing of that.
            if labels or problem_stated_by(recorded).takes(name):
                recorded[name] = labels
        if given.get("measure"):  # any list may be taken for an order, whatever it was made for
            takes = given.problem_type.takes
            recorded = {name: value for name, value in recorded.items() if takes(name)}
        return given.with_defaults(recorded)

    def _recorded_claim(self, problem: ProblemOptions) -> str | None:
        """The value that the file gives its solution, if that is one for this problem."""
        facts = self._listed.facts
        if problem.get("measure") is None:
            return facts.get("objective")
        recorded_measure = (facts | self._listed.options).get("measure", "pairs")
        return facts.get("area") if problem.get("measure") == recorded_measure else None


def _options_in_comments(facts: dict[str, str]) -> dict[str, str]:
    """The `# name: value` comments that state the problem. Any others are the author's notes."""
    names = {name for name in facts.keys() & OPTIONS if not OPTIONS[name].is_derived}
    names -= set(options_with(Role.NODE_SET))
    if len(names.intersection(options_with(Role.LIMIT))) > 1:
        names.discard("k")  # beside another limit, it is only the solution's size
    return {name: facts[name] for name in names}


def _scorer(problem: ProblemOptions, target: Target, notify: Notify) -> Scorer:
    elements = target.elements
    read = with_standard_values(problem, elements, target.name, notify)
    node_values = {
        name: values.texts() for name, values in read.with_role(Role.NODE_VALUES).items()
    }
    node_sets = {
        name: list(map(str, node_set.labels(elements.graph)))
        for name, node_set in read.with_role(Role.NODE_SET).items()
    }
    if read.limit_name is None:  # any number of nodes will do
        stated = {name: str(value) for name, value in read.parameters.items()}
        stated |= dict.fromkeys(node_sets, "")
    else:
        stated = read.formulation(elements, target.name).options
    if problem.get("protected") is not None:  # even an empty list says that nothing is protected
        node_sets.setdefault("protected", [])
    return scorer_for(elements, stated, node_values, node_sets)
