"""Solve and benchmark the Critical Node Problem.

The names in `__all__` are the whole public API. Everything in the subpackages is private.
"""

import importlib
from typing import TYPE_CHECKING, Any

from cnp_ray._support.errors import InputError
from cnp_ray._version import __version__

if TYPE_CHECKING:
    from cnp_ray.analysis.checking.experiments import verify
    from cnp_ray.analysis.figures.drawing import plot
    from cnp_ray.analysis.reports.report import report
    from cnp_ray.analysis.statistics.comparison import Comparison, compare
    from cnp_ray.analysis.statistics.summary import summarize
    from cnp_ray.api.evaluate import evaluate
    from cnp_ray.api.experiments import launch, resume
    from cnp_ray.api.rank import rank
    from cnp_ray.api.results import Ranking, Result
    from cnp_ray.api.solve import solve
    from cnp_ray.graph.model import Graph
    from cnp_ray.readers.reading import read_graph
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
    "Comparison": "analysis.statistics.comparison",
    "Experiment": "store.experiment",
    "Graph": "graph.model",
    "Problem": "search.protocol",
    "Ranking": "api.results",
    "Result": "api.results",
    "Run": "search.protocol",
    "compare": "analysis.statistics.comparison",
    "evaluate": "api.evaluate",
    "launch": "api.experiments",
    "load": "store.experiment",
    "plot": "analysis.figures.drawing",
    "rank": "api.rank",
    "read_graph": "readers.reading",
    "report": "analysis.reports.report",
    "resume": "api.experiments",
    "solve": "api.solve",
    "summarize": "analysis.statistics.summary",
    "verify": "analysis.checking.experiments",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'cnp_ray' has no attribute {name!r}")
    return getattr(importlib.import_module(f"cnp_ray.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
