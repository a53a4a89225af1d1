"""Sentences that keep an answer from being overstated, and that compare it with its start."""

from collections.abc import Callable, Sequence

from cnp_ray._support.errors import option
from cnp_ray._support.exact import shown
from cnp_ray._support.text import counted, printable
from cnp_ray.answers.measuring import SolveAnswer
from cnp_ray.graph.residual import ResidualGraph

LEAST_BREAK = 0.05  # cutting a smaller share off the largest component does not break it up
LEAST_LEAD = 0.1  # a node stands out if its substitute would undo this share of its worth


def unbroken(answer: SolveAnswer, residual: ResidualGraph) -> str | None:
    """A sentence, if a search for few pairs has hardly cut anything off the largest component."""
    graph, formulation = answer.job.graph, answer.job.formulation
    if formulation.kind != "pairs" or not answer.found.trajectory or not len(residual.deleted):
        return None
    intact, weight = ResidualGraph(graph), formulation.weights(graph)
    _, member = formulation.largest_component(intact)
    survivors = weight.total((intact.root == intact.root[member]) & residual.survives)
    cut_off = survivors - answer.exact["largest_component"]
    if not 0 <= cut_off < LEAST_BREAK * survivors:
        return None
    amount = (
        f"a weight of {shown(cut_off)}" if formulation.weight else counted(int(cut_off), "node")
    )
    claim = "cannot" if answer.optimal else "does not seem to"
    sentence = (
        f"This limit {claim} break the network up: the answer cuts {amount} off the largest "
        f"component, and {shown(answer.exact['largest_component'])} stay in it. Other "
        f"{formulation.noun}s may do about as much."
    )
    if formulation.has_weights():
        return sentence
    return f"{sentence} If short paths matter, as for contagion, try {option('hops', 2)}."


def most_worth(answer: SolveAnswer) -> str | None:
    """What can be said of the node with the highest worth, if one has it alone."""
    graph, formulation = answer.job.graph, answer.job.formulation
    nodes, worths, _, substitutes = answer.explanation
    if not (worths[1:] and worths[0] > worths[1]):
        return None
    name, objective = graph._shown(nodes[0]), answer.exact["objective"]
    if not substitutes:
        return f"The {formulation.noun} of highest worth is {name}."
    other, value = substitutes[0]
    if other is None or value is None:
        return f"The {formulation.noun} that matters most is {name}."
    # Under a cap, worth is a size and the objective a cost, so the two cannot be compared.
    lead = 0 if formulation.limit_name == "max_component" else LEAST_LEAD * worths[0]
    if value - objective > lead:
        return f"The {formulation.noun} that matters most is {name}."
    harm = "about the same" if value > objective else "no less"
    return (
        f"{name} has the highest worth, but protecting it gains little, as "
        f"{graph._shown(other)} would do {harm} harm in its place."
    )


def swaps(answer: SolveAnswer) -> list[tuple[int, str, str]]:
    """Each node with a known substitute, that substitute, and the change in the objective."""
    graph, rows = answer.job.graph, []
    nodes, _, _, substitutes = answer.explanation
    for node, (other, value) in zip(nodes, substitutes, strict=False):
        if other is None or value is None:
            rows.append((node, "none", ""))
            continue
        change = value - answer.exact["objective"]
        rows.append(
            (node, printable(graph._shown(other)), f"{'+' if change > 0 else ''}{shown(change)}")
        )
    return rows


def about_given(answer: SolveAnswer, named: Callable[[Sequence[int]], str]) -> list[str]:
    """What is to be said of the nodes that the user gave, as a start or to remove.

    `named` lists some nodes.
    """
    if answer.violation:
        return [f"This set breaks the limit: it {answer.violation}."]
    if (change := answer.change) is None:
        return []
    formulation = answer.job.formulation
    size = counted(len(change.kept) + len(change.dropped), formulation.noun)
    start = f"The start, of {size}, {formulation.outcome(change.objective)}."
    parts = [("kept", change.kept), ("dropped", change.dropped), ("added", change.added)]
    steps = [f"{verb} {len(own):,} ({named(own.tolist())})" for verb, own in parts if len(own)]
    if not len(change.dropped) and not len(change.added):
        return [f"{start} The answer is the same."]
    return [f"{start} The answer {'; '.join(steps)}."]
