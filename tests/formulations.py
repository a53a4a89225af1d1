"""Every question as keywords of `solve`, with its answer by NetworkX and fractions."""

import itertools
from fractions import Fraction

import pytest
from hypothesis import strategies as st
from oracles import components, graphs, near_pairs

from cnp_ray._support.progress import Observer
from cnp_ray.answers.request import Request
from cnp_ray.instances.sources import Target
from cnp_ray.problems.options import ProblemOptions
from cnp_ray.readers.reading import read_network

COMBINATIONS = [
    ("k", "weight"),
    ("budget", "cost"),
    ("budget", "cost", "weight"),
    ("k", "hops"),
    ("budget", "cost", "hops"),
    ("max_component",),
    ("max_component", "cost"),
    ("max_component", "weight"),
    ("max_component", "cost", "weight"),
]
VALUES = [
    ["1", "2", "3", "9"],
    ["0", "0.1", "0.2", "0.3", "2.75"],
    ["0", "0", "1"],
    ["1", "40", "2000", "900000"],
    ["0.1234567890123456", "0.7071067811865475", "1.4142135623730951"],
    ["3e12", "7e12", "11000000000001"],
]


def total(options, name, nodes):
    return sum(Fraction(options[name][v]) if name in options else 1 for v in nodes)


def is_feasible(graph, options, nodes):
    if "max_component" in options:
        cap = Fraction(options["max_component"])
        return all(total(options, "weight", part) <= cap for part in components(graph, nodes))
    if "k" in options:
        return len(nodes) == options["k"]
    return total(options, "cost", nodes) <= Fraction(options["budget"])


def pairs(graph, options, nodes):
    if "hops" in options:
        return near_pairs(graph, nodes, options["hops"])
    return sum(
        total(options, "weight", [u]) * total(options, "weight", [v])
        for part in components(graph, nodes)
        for u, v in itertools.combinations(part, 2)
    )


def objective(graph, options, nodes):
    if "max_component" in options:
        return total(options, "cost", nodes)
    return pairs(graph, options, nodes)


def solutions(graph, options, protected=()):
    allowed = [v for v in graph if v not in protected]
    for size in range(len(allowed) + 1):
        for nodes in itertools.combinations(allowed, size):
            if is_feasible(graph, options, nodes):
                yield nodes


@st.composite
def cases(draw, names, largest=8):
    """A graph, options and protected nodes. The limit is often met exactly."""
    graph, options = draw(graphs(largest)), {}
    for name in [name for name in names if name in ("cost", "weight")]:
        values = st.sampled_from(draw(st.sampled_from(VALUES)))
        options[name] = {v: draw(values) for v in graph}
    if "hops" in names:
        options["hops"] = draw(st.integers(1, 4))
    some = draw(st.permutations(range(len(graph))))[: draw(st.integers(1, len(graph) // 2))]
    amount = total(options, {"budget": "cost", "max_component": "weight"}.get(names[0]), some)
    options[names[0]] = amount if names[0] == "k" else f"{amount * 10**20}e-20"
    protected = draw(st.sets(st.sampled_from(list(graph)), max_size=(len(graph) - 1) // 2))
    return graph, options, protected


def job_for(graph, iterations, **options):
    """For tests that need an answer's exact numbers, which `Result` and `Ranking` round."""
    request = Request(options=ProblemOptions(**options), max_iterations=iterations)
    elements = request.options.elements_of(read_network(graph))
    return request.job(Target(elements), Observer())


def widest_quick(combinations):
    """These as parameters. One whose options are all in another is left to the slow tests."""
    return [
        pytest.param(names, marks=pytest.mark.slow)
        if any(set(names) < set(other) for other in combinations)
        else names
        for names in combinations
    ]
