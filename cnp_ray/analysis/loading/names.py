"""The names of a report's tasks and methods, with as much detail as tells them apart.

Each gets a list: the name to show, then the shorter ones by which a user may also choose it.
"""

from collections import Counter
from collections.abc import Callable, Collection
from typing import Any

from cnp_ray.analysis.loading.samples import Method, Task

_TASK_NAMES: list[Callable[[Task], str]] = [
    lambda t: t.name,
    lambda t: f"{t.name} ({t.formulation.brief.partition(',')[0]})",
    lambda t: f"{t.name} ({t.formulation.brief})",
    lambda t: f"{t.name} ({t.formulation.title})",
    lambda t: f"{t.name} ({t.formulation.title}, {t.fingerprint[:6]})",
]


def of_tasks(tasks: Collection[Task]) -> dict[Task, list[str]]:
    shown = {task: _TASK_NAMES[-1](task) for task in tasks}
    for name_of in reversed(_TASK_NAMES[:-1]):
        uses = Counter(map(name_of, shown))
        shown |= {task: name_of(task) for task in shown if uses[name_of(task)] == 1}
    return {t: [name, t.name + t.formulation.sweep_suffix, t.name] for t, name in shown.items()}


def of_methods(methods: Collection[Method]) -> dict[Method, list[str]]:
    revisions_differ = revised(methods)
    codes_differ = edited(methods)
    criteria_differ = len({method.stopping for method in methods}) > 1
    names = {}
    for method in methods:
        details = []
        if (method.configuration,) in revisions_differ:
            details.append(f"revision {method.revision}")
        if (method.configuration, method.revision) in codes_differ:
            details.append(f"code {method.code[:6] if method.code else 'unknown'}")
        if criteria_differ:
            details.append(str(method.stopping))
        shown = f"{method.name} ({', '.join(details)})" if details else method.name
        names[method] = [shown, method.name, method.configuration, method.variant]
    return names


def revised(methods: Collection[Method]) -> list[tuple[Any, ...]]:
    """The configurations that occur in several revisions."""
    return _repeated({(m.configuration, m.revision) for m in methods})


def edited(methods: Collection[Method]) -> list[tuple[Any, ...]]:
    """The pairs of configuration and revision that occur with different code."""
    return _repeated({(m.configuration, m.revision, m.code) for m in methods})


def _repeated(keys: set[tuple[Any, ...]]) -> list[tuple[Any, ...]]:
    """The keys, without their last part, that occur with several different last parts."""
    return sorted(start for start, uses in Counter(key[:-1] for key in keys).items() if uses > 1)
