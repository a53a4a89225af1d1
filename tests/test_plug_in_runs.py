"""Plug-ins in the processes of their runs. These are real processes, but need no Ray."""

import os
import subprocess
import sys
import textwrap
from types import SimpleNamespace

import networkx as nx
import psutil
import pytest
from oracles import f, problem_of

from cnp_ray.runner.plug_ins import servers as servers_module
from cnp_ray.runner.plug_ins.process import RunRequest
from cnp_ray.runner.plug_ins.servers import ForkServers
from cnp_ray.runner.watching import Blame
from cnp_ray.search.plug_ins import PlugIn
from cnp_ray.search.stopping import StoppingCriterion
from cnp_ray.search.warm_up import warm_up

pytestmark = [
    pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's limits"),
    pytest.mark.xdist_group("plug-in runs"),  # so that the tests share their fork servers
]
GRAPH = nx.path_graph(9)

# Its setting is what a run does after its first report. `tell` brings a number back, as an `h`.
STUDENT = """
import ctypes, os, random, signal, sys, threading, time
import numpy as np

CACHE = {}
WARM_UPS = []
NUMPY_DRAWS = np.random.default_rng()
PYTHON_DRAWS = random.Random()

def spin(seconds):
    end = time.process_time() + seconds
    while time.process_time() < end:
        pass

class Solver:
    def __init__(self, problem, code):
        self.problem, self.code = problem, code

    @staticmethod
    def warm_up():
        WARM_UPS.append(spin(0.3))
        PREPARE

    def solve(self, run):
        run.report([0])
        tell = lambda number: run.report([4], h=number)
        exec(self.code, globals() | {"run": run, "problem": self.problem, "tell": tell})
"""
PREPARATIONS = {
    "plain": "pass",
    "threaded": "threading.Thread(target=time.sleep, args=[999], daemon=True).start()",
    "raising": "1 / 0",
    "crashing": "ctypes.string_at(0)",
}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("students")
    for name, line in PREPARATIONS.items():
        (folder / f"{name}.py").write_text(STUDENT.replace("PREPARE", line))
    (folder / "lacking.py").write_text("import no_such_library")
    plug_ins = [PlugIn(f"{name}:Solver") for name in [*PREPARATIONS, "lacking"]]
    formulations = [problem_of(GRAPH, 1).formulation]
    warm_up(plug_ins, formulations)
    servers = ForkServers(plug_ins, formulations, lambda: False)

    def run(code, seed=0, t_max=5, module="plain", servers=servers):
        definition = SimpleNamespace(settings={"code": textwrap.dedent(code)})
        plug_in = PlugIn(f"{module}:Solver", definition=definition)
        request = RunRequest(plug_in, problem_of(GRAPH, 1, seed), StoppingCriterion(t_max), 1.0)
        steps = []
        ended = servers.run(request, lambda step: steps.append(step.improvement))
        return SimpleNamespace(**ended._asdict(), steps=steps, told=steps and steps[-1].h)

    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder)
        run.plug_ins, run.formulations = plug_ins, formulations
        yield run
    servers.close()


@pytest.mark.parametrize("module", ["plain", "threaded"])
def test_a_run_gets_nothing_from_an_earlier_one(run, module):
    code = """
        tell(len(CACHE) + hasattr(np, "mine") + ("MINE" in os.environ))
        CACHE["best"] = np.mine = os.environ["MINE"] = "4"
    """
    assert [run(code, seed, module=module).told for seed in range(2)] == [0, 0]


@pytest.mark.parametrize("module", ["plain", "threaded"])
def test_the_warm_up_is_off_the_clock(run, module):
    found = run("tell(len(WARM_UPS))", module=module)
    assert found.told == 1 and found.failure is None and found.cpu_s < 0.2


@pytest.mark.parametrize(
    "draw", ["NUMPY_DRAWS.random()", "PYTHON_DRAWS.random()", "np.random.rand()", "random.random()"]
)
def test_generators_of_the_module_differ_by_seed(run, draw):
    first, second, again = (run(f"tell(int(1e9 * {draw}))", seed).told for seed in (0, 1, 0))
    assert first == again != second


@pytest.mark.parametrize(
    ("code", "reason", "blame"),
    [
        ("1 / 0", "ZeroDivisionError", Blame.VARIANT),
        ("ctypes.string_at(0)", "crashed: Segmentation fault (__init__.py, line", Blame.VARIANT),
        ("run.report([4], h=2**64)", "64 bits", Blame.VARIANT),
        ("raise ValueError(chr(0xDC80))", "\\udc80", Blame.VARIANT),
        ("os._exit(0)", "exited with code 0", Blame.VARIANT),
        ("sys.exit('giving up')", "giving up", Blame.VARIANT),
        ("time.sleep(600)", "hung: the plug-in was idle", Blame.VARIANT),
        ("spin(600)", "far past its budget", Blame.VARIANT),
        ("run.report([1], objective=7)", "gives 7 as its objective", Blame.VARIANT),
        ("os.killpg(0, signal.SIGKILL)", "was killed", Blame.UNCLEAR),
        ("os.kill(os.getpid(), signal.SIGSTOP)", "stopped by a signal", Blame.UNCLEAR),
    ],
)
def test_a_failed_run_keeps_its_solutions_and_has_its_reason(run, code, reason, blame):
    found = run(code, t_max=0.1)
    assert reason in found.failure.reason and found.failure.blame is blame
    assert found.steps[0].objective == f(GRAPH, [0])


@pytest.mark.parametrize(("module", "reason"), [("raising", "Zero"), ("crashing", "Segmentation")])
def test_a_warm_up_that_fails_is_the_variants_fault(run, module, reason):
    failure = run("pass", module=module).failure
    assert reason in failure.reason and failure.blame is Blame.VARIANT


def test_a_library_that_a_node_lacks_is_the_nodes_fault(run):
    failure = run("pass", module="lacking").failure
    assert "no_such_library" in failure.reason and failure.blame is Blame.MACHINE


def test_a_detached_helper_is_on_the_clock_and_ends_with_the_run(run):
    code = """
        ours, theirs = os.pipe()
        if not os.fork():
            os.setsid()
            if not os.fork():
                run.report([1])  # a fork may score, but is no second voice of the run
                spin(0.4)
                os.write(theirs, str(os.getpid()).encode())
                spin(600)
            os._exit(0)
        tell(int(os.read(ours, 20)))
    """
    found = run(code)
    assert [step.objective for step in found.steps] == [f(GRAPH, [0]), f(GRAPH, [4])]
    assert found.steps[-1].cpu_s >= 0.4 and not psutil.pid_exists(found.told)


def test_a_plug_in_that_hardly_gets_a_core_is_not_taken_for_hung(run):
    core = min(os.sched_getaffinity(0))
    code = f"""
        os.sched_setaffinity(0, [{core}])
        os.nice(19)
        end = time.time() + 2.5
        while time.time() < end:
            pass
    """
    with subprocess.Popen([sys.executable, "-c", "while True: pass"]) as rival:
        os.sched_setaffinity(rival.pid, [core])
        found = run(code)
        rival.kill()
    assert found.failure is None and found.wall_s > 2


def test_a_plug_in_cannot_change_how_it_is_scored(run):
    found = run("problem.deletable[:] = False; tell(problem.graph.indices.flags.writeable)")
    assert (found.failure, found.told, found.steps[-1].objective) == (None, 0, f(GRAPH, [4]))


def test_where_there_is_no_fork_each_run_starts_a_new_python(run, monkeypatch, tmp_path):
    no_fork = "import cnp_ray.runner.plug_ins.server as server; server.CAN_FORK = False"
    (tmp_path / "sitecustomize.py").write_text(no_fork)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=":")
    monkeypatch.setattr(servers_module, "CAN_FORK", False)
    servers = ForkServers(run.plug_ins, run.formulations, lambda: False)
    code = "CACHE[problem.seed] = 1; tell(len(CACHE) + ('spawn' in ' '.join(sys.orig_argv)))"
    try:
        assert [run(code, seed, servers=servers).told for seed in range(2)] == [2, 2]
    finally:
        servers.close()
