"""Solve and benchmark the Critical Node Problem.

The names in `__all__` are the whole public API. Everything in the subpackages is private.
"""

import importlib
from typing import TYPE_CHECKING, Any

from cnp_ray._support.errors import InputError
from cnp_ray._version import __version__

if TYPE_CHECKING:
    from cnp_ray.analysis.figures.drawing import plot
    from cnp_ray.analysis.report import report
    from cnp_ray.analysis.statistics import Comparison, compare
    from cnp_ray.analysis.summary import summarize
    from cnp_ray.analysis.verification import verify
    from cnp_ray.answers.evaluating import evaluate
    from cnp_ray.answers.ranking import rank
    from cnp_ray.answers.result import Ranking, Result
    from cnp_ray.answers.solving import solve
    from cnp_ray.graph.model import Graph
    from cnp_ray.readers.reading import read_graph
    from cnp_ray.runner.python_api import launch, resume
    from cnp_ray.search.protocol import Problem, Run
    from cnp_ray.store.experiment import Experiment, load

__all__ = [
    "Comparison",
    "Experiment",
    "Graph",
    "InputError",
    "Problem",
    "Ranking",
    "Result",
    "Run",
    "__version__",
    "compare",
    "evaluate",
    "launch",
    "load",
    "plot",
    "rank",
    "read_graph",
    "report",
    "resume",
    "solve",
    "summarize",
    "verify",
]

# Imported on first use, so that `cnp-ray --help` loads nothing heavy.
_HOMES = {
    "Comparison": "analysis.statistics",
    "Experiment": "store.experiment",
    "Graph": "graph.model",
    "Problem": "search.protocol",
    "Ranking": "answers.result",
    "Result": "answers.result",
    "Run": "search.protocol",
    "compare": "analysis.statistics",
    "evaluate": "answers.evaluating",
    "launch": "runner.python_api",
    "load": "store.experiment",
    "plot": "analysis.figures.drawing",
    "rank": "answers.ranking",
    "read_graph": "readers.reading",
    "report": "analysis.report",
    "resume": "runner.python_api",
    "solve": "answers.solving",
    "summarize": "analysis.summary",
    "verify": "analysis.verification",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'cnp_ray' has no attribute {name!r}")
    return getattr(importlib.import_module(f"cnp_ray.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
