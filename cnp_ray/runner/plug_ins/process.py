"""One run of a plug-in, in the process that was started for it."""

import faulthandler
import itertools
import os
import random
import sys
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import Any, NamedTuple

import numpy as np

from cnp_ray._support.errors import InputError
from cnp_ray._support.processes import adopt_orphans
from cnp_ray.runner.watching import Blame, Failure, RunFailed, failure_of
from cnp_ray.search.history import Nodes
from cnp_ray.search.plug_ins import PlugIn
from cnp_ray.search.problem_data import Factory, ProblemData
from cnp_ray.search.recorder import Recorder
from cnp_ray.search.stopping import Improvement, StoppingCriterion
from cnp_ray.search.warm_up import warm_up

Generator = random.Random | np.random.BitGenerator


class Began(NamedTuple):
    """The run's clock starts."""

    cpu_s: float  # that its process has used so far


class Step(NamedTuple):
    """The arguments of `History.add`."""

    improvement: Improvement
    nodes: Nodes | None


class Ended(NamedTuple):
    """The last message of a run."""

    cpu_s: float
    wall_s: float
    iterations: int | None
    failure: Failure | None
    interrupted: bool = False
    is_self_reported: bool = False
    imported: set[str] | None = None  # the modules that the run loaded, if that is known


@dataclass(frozen=True)
class RunRequest:
    configuration: PlugIn
    problem: ProblemData
    stopping: StoppingCriterion
    patience_s: float


def run_plug_in(
    request: RunRequest,
    inherited: Sequence[Generator] | None,
    connection: Connection,
    output_path: str,
    stop_asked: Callable[[], bool],
) -> None:
    """Run, and tell the fork server all that happens.

    `inherited` has the random generators that the warmed-up plug-in came with. It is None if this
    process must load the plug-in itself.
    """
    _set_apart(connection, output_path)
    send = _sender(connection)
    module_count = len(sys.modules)
    configuration = request.configuration
    recorder = None
    failure = None
    try:
        factory = _factory_of(configuration)
        if inherited is None:
            warm_up([configuration], [request.problem.formulation])
            configuration.warm_up()
        _seed_generators(inherited or (), request.problem.seed)
        send(Began(time.process_time()))
        recorder = Recorder(
            request.problem,
            request.stopping,
            on_improvement=lambda step, nodes: send(Step(step, nodes)),
            stop_asked=stop_asked,
            whole_process=True,
        )
        recorder.execute(factory)
    except BaseException as error:
        failure = failure_of(error)
    ended = Ended(0.0, 0.0, None, failure)
    if recorder:
        ended = Ended(
            *recorder.spent(),
            recorder.iterations,
            failure,
            recorder.interrupted,
            recorder.history.is_self_reported,
        )
    # Only the newest are looked at, as a fork must copy every page whose objects it touches.
    newest = itertools.islice(reversed(sys.modules), max(0, len(sys.modules) - module_count))
    send(ended._replace(imported=set(newest)))
    threading.Event().wait()  # to be killed together with all that the plug-in has started


def _factory_of(configuration: PlugIn) -> Factory:
    try:
        return configuration.factory()
    except InputError as error:  # the launcher could load it, so this node lacks something
        raise RunFailed(Failure(str(error), Blame.MACHINE)) from error


def _set_apart(connection: Connection, output_path: str) -> None:
    adopt_orphans()  # so that a process which detaches itself stays on the run's clock
    if sys.platform != "win32":
        os.setpgid(0, 0)  # so that a signal to its own group spares the fork server
        os.register_at_fork(after_in_child=connection.close)
    with open(output_path, "wb") as output:
        os.dup2(output.fileno(), 1)
        os.dup2(output.fileno(), 2)
    faulthandler.enable(2, all_threads=False)


def _sender(connection: Connection) -> Callable[[Any], None]:
    sending = threading.Lock()  # a thread of the plug-in's may report while the run ends

    def send(message: Any) -> None:
        if not connection.closed:  # as it is in the plug-in's own forks, which only score
            with sending:
                connection.send(message)

    return send


def _seed_generators(inherited: Sequence[Generator], seed: int) -> None:
    """Give each run its own random numbers, as all forks begin with equal generators."""
    for generator in inherited:
        if isinstance(generator, random.Random):
            generator.seed(generator.getrandbits(64) << 32 | seed)
        else:
            generator.state = type(generator)([generator.random_raw(), seed]).state
    random.seed(seed)
    np.random.seed(seed)
