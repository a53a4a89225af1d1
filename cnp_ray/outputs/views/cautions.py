"""Sentences that keep an answer from being overstated, and that compare it with its start."""

from collections.abc import Callable, Sequence

from cnp_ray._support.exact import shown
from cnp_ray._support.text import counted, printable
from cnp_ray.answers.measuring import SolveAnswer


def most_worth(answer: SolveAnswer, least_lead: float) -> list[str]:
    """What can be said of the node with the highest worth, if one has it alone.

    It matters most if its substitute would undo more than the share `least_lead` of its worth.
    """
    elements = answer.job.elements
    explanation = answer.explanation
    worths = explanation.worths
    if len(worths) < 2 or worths[0] == worths[1]:
        return []
    name = elements.shown(explanation.nodes[0])
    if not explanation.substitutes:
        return [f"The {elements.noun} of highest worth is {name}."]
    other, after_swap = explanation.substitutes[0]
    objective = answer.exact["objective"]
    if other is None or after_swap is None or after_swap - objective > least_lead * worths[0]:
        return [f"The {elements.noun} that matters most is {name}."]
    harm = "about the same" if after_swap > objective else "no less"
    return [
        f"{name} has the highest worth, but protecting it gains little, as "
        f"{elements.shown(other)} would do {harm} harm in its place."
    ]


def swaps(answer: SolveAnswer) -> list[tuple[int, str, str]]:
    """Each node with a known substitute, that substitute, and the change in the objective."""
    explanation = answer.explanation
    rows = []
    for node, (other, after_swap) in zip(explanation.nodes, explanation.substitutes, strict=False):
        if other is None or after_swap is None:
            rows.append((node, "none", ""))
            continue
        change = after_swap - answer.exact["objective"]
        signed = f"+{shown(change)}" if change > 0 else shown(change)
        rows.append((node, printable(answer.job.elements.shown(other)), signed))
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
    if not len(change.dropped) and not len(change.added):
        return [f"{start} The answer is the same."]
    parts = {"kept": change.kept, "dropped": change.dropped, "added": change.added}
    steps = [
        f"{verb} {len(nodes):,} ({named(nodes.tolist())})"
        for verb, nodes in parts.items()
        if len(nodes)
    ]
    return [f"{start} The answer {'; '.join(steps)}."]
