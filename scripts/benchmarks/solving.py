"""Calls the public API of today's code and of an earlier commit, side by side on all cores."""

import json
import queue
import subprocess
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from cnp_ray.runner.hosting.machine import usable_cores
from scripts.benchmarks.measuring import environment, graph_named

# It answers one call a line, so that imports and graph files are paid for only once.
SERVER = """
import functools, json, sys, cnp_ray
read = functools.lru_cache(2)(cnp_ray.read_graph)
for line in sys.stdin:
    function, path, options, fields = json.loads(line)
    answer = getattr(cnp_ray, function)(read(path), **options)
    print(json.dumps([getattr(answer, field) for field in fields], default=float), flush=True)
"""


class Call(NamedTuple):
    """`function(graph, **options)` of the code in a folder."""

    code: Path
    graph: Path
    options: dict[str, Any]
    function: str = "solve"


def edge_list(path: Path, tails: np.ndarray, heads: np.ndarray) -> Path:
    """Write these edges to a file, without self-loops."""
    np.savetxt(path, np.column_stack([tails, heads])[tails != heads], "%d")
    return path


def edge_list_of(name: str, folder: Path) -> Path:
    """A graph of the catalogue as a file that every release reads, without isolated nodes."""
    graph = graph_named(name)
    tails = np.repeat(np.arange(graph.node_count), np.diff(graph.indptr))
    is_first = tails < graph.indices
    return edge_list(folder / f"{name}.txt", tails[is_first], graph.indices[is_first])


def answers(calls: Sequence[Call], *fields: str) -> list[list[Any]]:
    """These fields of each call's answer. The calls start in the order given."""
    with ExitStack() as stack:

        def server(code: Path) -> subprocess.Popen[str]:
            pipes: Any = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
            command = [sys.executable, "-c", SERVER]
            return stack.enter_context(subprocess.Popen(command, env=environment(code), **pipes))

        idle = queue.SimpleQueue[dict[Path, subprocess.Popen[str]]]()
        for _ in range(usable_cores()):
            idle.put({code: server(code) for code in {call.code for call in calls}})

        def answer(call: Call) -> list[Any]:
            process = (servers := idle.get())[call.code]
            try:
                assert process.stdin and process.stdout
                request = [call.function, str(call.graph), call.options, fields]
                print(json.dumps(request), file=process.stdin, flush=True)
                return json.loads(process.stdout.readline())
            finally:
                idle.put(servers)

        with ThreadPoolExecutor(usable_cores()) as pool:
            return list(pool.map(answer, calls))
