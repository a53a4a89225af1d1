"""An answer as text and as JSON."""

import json
from collections import Counter
from typing import TYPE_CHECKING

from cnp_ray._exact import as_text, shown
from cnp_ray._text import counted, printable

if TYPE_CHECKING:
    from cnp_ray.answers.result import Result
    from cnp_ray.graph.model import Graph
    from cnp_ray.problems.asking import Asked
    from cnp_ray.problems.question import Question

_SIZES_SHOWN = 12


def answer_as_json(asked: "Asked", question: "Question", result: "Result") -> str:
    """Numbers have all their digits. `options` lets `verify` ask the same question."""
    options = question.statement | {role: str(getattr(asked, role)) for role in question.amounts}
    fields: dict[str, object] = {
        "k": len(result.nodes),
        "objective": None,
        "nodes": result.nodes,
        "pairs_before": None,
    }
    fields |= {"component_sizes": result.component_sizes, "interrupted": result.interrupted}
    texts = {name: json.dumps(value) for name, value in fields.items()}
    texts |= {name: as_text(value) for name, value in result._exact.items()}
    texts["options"] = json.dumps(options)
    return "{" + ", ".join(f'"{name}": {text}' for name, text in texts.items()) + "}"


def answer_as_text(graph: "Graph", question: "Question", result: "Result") -> str:
    groups, exact = Counter(result.component_sizes).items(), result._exact
    sizes = [f"{size:,}" + (f" (x{count:,})" if count > 1 else "") for size, count in groups]
    before, after = exact["pairs_before"], exact["pairs_after"]
    share = f" ({float(after / before):.2%})" if before else ""
    lines = [
        f"Critical nodes (k = {len(result.nodes):,}):",
        *(f"  {printable(str(node))}" for node in result.nodes),
        f"Graph: {counted(graph.node_count, 'node')}, {counted(graph.edge_count, 'edge')}",
        f"{question.pairs_name.capitalize()}: {shown(before)} before, {shown(after)} after{share}",
    ]

    def limited(line: str, limit_name: str, word: str) -> str:
        return line + f" ({word} {shown(question.limit)})" * (question.limit_name == limit_name)

    if question.cost:
        lines.append(limited(f"Cost: {shown(exact['cost'])}", "budget", "budget"))
    if question.weight or question.limit_name == "max_component":
        word = "Heaviest" if question.weight else "Largest"
        largest = f"{word} component: {shown(exact['largest_component'])}"
        lines.append(limited(largest, "max_component", "cap"))
    lines.append(
        f"Component sizes after ({counted(len(result.component_sizes), 'component')}): "
        + ", ".join(sizes[:_SIZES_SHOWN] + ["..."] * bool(sizes[_SIZES_SHOWN:]))
    )
    return "\n".join(lines)
