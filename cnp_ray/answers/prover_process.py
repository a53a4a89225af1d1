"""Runs a proof in a process of its own, so that time, memory and Ctrl-C hold whatever it does."""

import functools
import os
import signal
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass

from cnp_ray._support.child_process import ChildProcess, Send
from cnp_ray._support.exact import Number
from cnp_ray._support.progress import Observer, stop_requests
from cnp_ray.graph.model import Nodes
from cnp_ray.proofs.prover import Prover

MEMORY_LIMIT = 2 * 2**30
# In case its CPU time cannot be read, a proof also ends by the wall clock: after so many times its
# CPU seconds, which leaves room for a busy machine, and so many seconds more to load.
WALL_FACTOR = 4
LOADING_WALL_S = 60.0
_POLL_S = 0.05


@dataclass
class ProofOutcome:
    """How far a proof came: its bound, any better solution, and the CPU time that it took."""

    bound: Number = 0
    nodes: Nodes | None = None
    spent_s: float = 0.0
    loading_s: float | None = None
    interrupted: bool = False


def run_prover(prover: Prover, known: Number, seconds: float, observer: Observer) -> ProofOutcome:
    """Prove for this many CPU seconds of the child process, from when it has loaded its code."""
    with stop_requests([signal.SIGINT]) as stop_asked:
        try:
            prover.compile_kernels()
            with ChildProcess(functools.partial(_serve, prover, known)) as child:
                outcome = _follow(child, seconds, stop_asked, observer)
        except OSError as error:
            observer.notify(f"The proof failed: {error}")
            outcome = ProofOutcome()
        outcome.interrupted = stop_asked()
    return outcome


def _follow(
    child: ChildProcess, seconds: float, stop_asked: Callable[[], bool], observer: Observer
) -> ProofOutcome:
    outcome = ProofOutcome()
    deadline = time.monotonic() + LOADING_WALL_S
    while not stop_asked() and outcome.spent_s < seconds:
        if time.monotonic() > deadline:
            observer.notify("The proof was ended by the clock, before it had had its CPU time.")
            outcome.spent_s = seconds
            break
        if (messages := child.receive(_POLL_S)) is None:
            observer.notify(f"The proof failed: {child.last_error_line() or 'its process died'}")
            break
        for kind, content in messages:
            if kind == "loaded":
                outcome.loading_s = content
                deadline = time.monotonic() + WALL_FACTOR * seconds + 1
            elif kind == "progress":
                outcome.bound = max(outcome.bound, content.bound)
                outcome.nodes = outcome.nodes if content.nodes is None else content.nodes
                observer.bounded(outcome.bound)
        cpu_s, memory = child.usage()
        if outcome.loading_s is not None:
            outcome.spent_s = max(outcome.spent_s, cpu_s - outcome.loading_s)
        if any(kind == "end" for kind, _ in messages):
            break
        if memory > MEMORY_LIMIT:
            observer.notify(f"The proof stopped at its limit of {MEMORY_LIMIT / 2**30:g} GB.")
            break
    return outcome


def _serve(
    prover: Prover,
    known: Number,
    _folder: str,
    send: Send,
    stop_asked_by_parent: Callable[[], bool],
) -> None:
    """The child process's side."""

    def end_with_the_parent() -> None:
        while not stop_asked_by_parent():
            time.sleep(0.5)
        os._exit(1)

    import pyscipopt  # noqa: F401 - loaded before the clock starts

    threading.Thread(target=end_with_the_parent, daemon=True).start()
    prover.compile_kernels()
    send(("loaded", time.process_time()))
    prover.prove(known, lambda progress: send(("progress", progress)))
    send(("end", None))
