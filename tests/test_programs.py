"""Outside programs under their limits. These are real processes, but need no Ray."""

import signal
import sys
import textwrap

import networkx as nx
import psutil
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import f

import cnp_ray
from cnp_ray.graph.elements import NodeElements
from cnp_ray.problems.options import ProblemOptions
from cnp_ray.runner.code.bundle import bundles_of
from cnp_ray.runner.programs.output import LOG_BYTES, Log, SolutionLines
from cnp_ray.runner.programs.solver import ProgramSolver
from cnp_ray.runner.watching import Blame, RunFailed
from cnp_ray.search.configuration import Definition
from cnp_ray.search.problem_data import problem_for
from cnp_ray.search.programs import Program
from cnp_ray.search.recorder import Recorder
from cnp_ray.search.stopping import StoppingCriterion

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's limits")
GRAPH = nx.path_graph(9)
SPIN = "\nwhile True: pass"


@pytest.fixture
def run(tmp_path):
    def run(code, t_max=0.3, arguments=(), options=None, **definition):
        (tmp_path / "solver.py").write_text("import os, sys, time\n" + textwrap.dedent(code))
        command = [sys.executable, "-E", "-S", "solver.py", "{graph}", *arguments]
        own = Definition("P", str(tmp_path), command=command, **definition)
        graph, stopping = cnp_ray.read_graph(GRAPH), StoppingCriterion(t_max)
        problem = problem_for(
            graph, ProblemOptions(**options or {"k": 1}).formulation(NodeElements(graph)), 7
        )
        bundle = bundles_of([Program("P", definition=own)])["P"]
        solver = ProgramSolver(own, bundle, problem, stopping, patience_s=1.5)
        recorder = Recorder(problem, stopping, clock=solver.clock, wall_clock=solver.wall_clock)
        recorder.error = None
        try:
            recorder.execute(lambda _: solver)
        except RunFailed as error:
            recorder.error, recorder.blame = error.failure
        recorder.charged_s = recorder.spent()[0] - solver._cpu_s
        recorder.log = solver.log.decode()
        recorder.values = [step.objective for step in recorder.history.result_in_time()[0]]
        return recorder

    return run


def test_its_input_and_its_rescored_solutions(run, tmp_path):
    (tmp_path / "helper.py").write_text("WORD = 'imported'")
    code = """
        import helper
        print(helper.WORD, sys.argv[2:], open(sys.argv[1]).read())
        print("solution 0"), print("solution 4"), print("solution 1", end="")
    """
    arguments = ["{k}", "-t={seconds}", "{seed}", "{mode}", "{{k}}"]
    found = run(code, arguments=arguments, settings={"mode": "a; $(b) {k}"})
    assert (found.error, found.values) == (None, [f(GRAPH, [0]), f(GRAPH, [4])])
    edges = "".join(f"{u} {v}\n" for u, v in GRAPH.edges)
    assert found.log == f"imported ['1', '-t=0.3', '7', 'a; $(b) {{k}}', '{{k}}'] 9 8\n{edges}\n"


def test_costs_and_the_budget_are_whole_numbers(run):
    code = "print(sys.argv[3], open(sys.argv[2]).read().split()); print('solution 4')"
    options = {"budget": "1.5", "cost": [0.5, 1, 1, 1, 1.5, 1, 1, 1, 2]}
    found = run(code, arguments=["{cost}", "{budget}"], options=options)
    assert found.log.startswith("15 ['5', '10', '10', '10', '15',") and found.values == [12]


def test_a_program_that_never_ends_and_never_flushes_keeps_its_solutions(run):
    found = run("print('solution 4'); sys.stdout.write('solution 1'); sys.stdout.flush()" + SPIN)
    assert (found.error, found.values) == (None, [12]) and found.spent()[0] >= 0.3


def test_a_solution_printed_on_sigterm_is_logged(run):
    code = "import signal\nsignal.signal(15, lambda *_: print('solution 4'))" + SPIN
    assert run(code).trajectory


@pytest.mark.parametrize("detach", ["", "os.setsid(); os.fork() and os._exit(0)"])
def test_children_are_on_its_clock_and_end_with_it(run, detach):
    code = f"""
        print("solution 4")
        if not os.fork():
            {detach}
            print(os.getpid())
            while True: pass
        time.sleep(60)
    """
    found = run(code)
    assert found.error is None and found.spent()[0] >= 0.3 and not psutil.pid_exists(int(found.log))


def test_children_that_have_ended_count_too(run):
    code = """
        print("solution 4")
        for _ in range(200):
            if not os.fork():
                while time.process_time() < 0.02: pass
                os._exit(0)
            os.wait(), print("one more")
    """
    assert run(code).log.count("one more") < 20


@pytest.mark.parametrize(
    ("code", "reason"),
    [
        ("sys.exit('no licence')", "exited with code 1 (no licence)"),
        ("os.abort()", "crashed: Aborted"),
        ("pass", "ended without printing a solution"),
        ("print('Solution: [3, 4]')" + SPIN, "not 'Solution: [3, 4]'"),
        ("print('solution 1 2')" + SPIN, "has 2 nodes, but k is 1"),
        ("print('solution', '9' * 30)", "invalid solution"),
        ("print('solution 9')", "numbered from 0, not from 1"),
        ("print('solution 5 objective 12')", "has 13. It has numbered the nodes from 1"),
        ("print('solution 4 objective=24')", "counts each pair once"),
        ("time.sleep(60)", "hung"),
        ("hoard = b'x' * 2**27; time.sleep(60)", "memory limit of 64 MB"),
        ("os.fork(); hoard = b'x' * 40 * 2**20; time.sleep(60)", "memory limit of 64 MB"),
    ],
)
def test_a_fault_has_its_reason(run, code, reason):
    found = run(code, 1, memory_mb=64)
    assert reason in found.error and found.blame is Blame.VARIANT


@pytest.mark.parametrize("number", ["SIGKILL", "SIGTERM", "SIGSTOP"])
def test_a_signal_that_may_be_from_outside_is_not_blamed_on_it_at_once(run, number):
    # To its whole group, as a script's clean-up does. That must not reach the supervisor.
    assert run(f"import signal; os.killpg(0, signal.{number})").blame is Blame.UNCLEAR


def test_a_true_claim_of_its_objective_passes(run):
    claims = "solution 0 objective 28\\nsolution objective: 36\\nsolution 4 objective 1.2e1"
    found = run(f"print('{claims}')")
    assert found.error is None and found.values[-1] == 12


def test_its_signals_and_its_environment(run, monkeypatch):
    monkeypatch.setenv("RAY_AUTH_TOKEN", "secret")
    monkeypatch.setenv("LICENCE_FILE", "mine")
    code = """
        print(*(line for line in open("/proc/self/status") if line[:6] in ("SigBlk", "SigIgn")))
        print(os.environ.get("RAY_AUTH_TOKEN"), os.environ["LICENCE_FILE"])
        print("solution 4")
    """
    blocked = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])  # as Ray's threads have it
    hang_up = signal.signal(signal.SIGHUP, signal.SIG_IGN)  # as under nohup
    try:
        words = run(code).log.split()
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, blocked)
        signal.signal(signal.SIGHUP, hang_up)
    ignored_by_python = 1 << signal.SIGPIPE - 1 | 1 << signal.SIGXFSZ - 1
    assert (int(words[1], 16), int(words[3], 16)) == (0, ignored_by_python)
    assert words[4:] == ["None", "mine"]


@pytest.mark.slow
def test_a_daemon_that_forks_as_the_program_ends_never_escapes(run, tmp_path):
    code = """
        print("solution 4", flush=True)
        for _ in range(6):
            if os.fork():
                os._exit(0)
            os.setsid()
        time.sleep(60)
    """
    for _ in range(25):
        run(code, arguments=[str(tmp_path)])
    commands = (process.info["cmdline"] or [] for process in psutil.process_iter(["cmdline"]))
    assert not any(str(tmp_path) in command for command in commands)


@pytest.mark.parametrize("stream", [1, 2])
def test_a_flood_of_output_is_cut(run, stream):
    # Both go to one stream: between two, only chance decides which is read first.
    found = run(
        f"os.write({stream}, b'first\\n')\nwhile True: os.write({stream}, b'x' * 60_000)", t_max=5
    )
    assert "flooded" in found.error and "first" in found.log and "left out" in found.log
    assert len(found.log) < LOG_BYTES + 100


def test_a_program_pays_for_the_scoring_of_its_guesses(run):
    code = "print('solution 4'); print('solution {}\\n' * 100)"
    guessing, repeating = (run(code.format(node), t_max=5).charged_s for node in (0, 4))
    assert guessing > 0 == repeating


def test_a_command_that_a_node_lacks_is_the_nodes_fault(run):
    assert run("sys.exit(127)").blame is Blame.MACHINE
    assert run("print('solution 4'); sys.exit(127)").blame is Blame.VARIANT


def test_a_flood_of_solutions_keeps_the_last(run):
    assert run("print('solution 0\\n' * 50_000 + 'solution 4')", t_max=5).values[-1] == 12


LINES = st.sampled_from(
    [b"solution 1 22", b"solution", b" solution 3\r", b"solutions 4", b"x", b""]
)


@given(st.lists(LINES), st.integers(1, 9))
def test_output_may_come_in_any_pieces(lines, step):
    text, log = b"".join(line + b"\n" for line in lines), Log()
    splitter = SolutionLines(log, 100)
    found = [s for at in range(0, len(text), step) for s in splitter.feed(text[at : at + step])]
    solutions = [line for line in lines if line.split()[:1] == [b"solution"]]
    assert [numbers.split() for numbers in found] == [line.split()[1:] for line in solutions]
    assert log.content() == b"".join(line + b"\n" for line in lines if line not in solutions)
