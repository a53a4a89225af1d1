"""One run of one variant in this process, as `solve` and `rank` do it with one worker."""

import signal

from cnp_ray._support.jit import compiled
from cnp_ray._support.progress import Observer, stop_requests
from cnp_ray.search.plug_ins import PlugIn
from cnp_ray.search.problem_data import ProblemData
from cnp_ray.search.recorder import Recorder
from cnp_ray.search.stopping import Found, StoppingCriterion
from cnp_ray.search.variants import BuiltIn
from cnp_ray.search.warm_up import warm_up


def run_in_process(
    problem: ProblemData,
    configuration: BuiltIn | PlugIn,
    stopping: StoppingCriterion,
    observer: Observer,
) -> Found:
    """Compile what the run needs, then search until the stopping criterion or Ctrl-C.

    Raises KeyboardInterrupt if Ctrl-C comes before the first solution.
    """
    formulation = problem.formulation
    if configuration.kernels(formulation) not in compiled():
        observer.notify_compiling("this machine")
    warm_up([configuration], [formulation])
    if isinstance(configuration, PlugIn):
        configuration.warm_up()
    factory = configuration.factory()
    with stop_requests([signal.SIGINT]) as stop_asked:
        recorder = Recorder(
            problem,
            stopping,
            on_improvement=lambda step, _: observer.improved(
                step.objective, formulation.objective_name
            ),
            stop_asked=stop_asked,
            whole_process=isinstance(configuration, PlugIn),
        )
        recorder.execute(factory)
    if not recorder.trajectory:
        raise KeyboardInterrupt if recorder.interrupted else RuntimeError("it found no solution")
    return Found(*recorder.result(), recorder.interrupted)
