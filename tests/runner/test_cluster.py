"""Several real Ray nodes on this machine, all on loopback."""

import json
import os
import shutil
import threading
from pathlib import Path
from unittest import mock

import numpy as np
import pytest
import yaml
from launching import GRAPH, K, wait_for, worker_of
from oracles import f

import cnp_ray
from cnp_ray.problems.pairs import FewestPairs
from cnp_ray.runner.hosting.loopback import loopback_only
from cnp_ray.search.problem_data import problem_for

STORE = {"object_store_memory": 100 * 2**20}


@pytest.fixture(scope="module")
def cluster():
    with loopback_only():
        from ray.cluster_utils import Cluster

        cluster = Cluster(
            initialize_head=True,
            head_node_args={"num_cpus": 0, "include_dashboard": False, **STORE},
        )
        yield cluster
        cluster.shutdown()


@pytest.fixture
def add_node(cluster, lab):
    def add(**environment):
        with mock.patch.dict(os.environ, CNP_TEST_GATE=str(lab.folder), **environment):
            return cluster.add_node(num_cpus=1, **STORE)

    yield add
    for node in list(cluster.worker_nodes):
        cluster.remove_node(node, allow_graceful=True)
    wait_for(lambda: len(living_nodes(cluster)) == 1)


def living_nodes(cluster):
    return [node for node in cluster.global_state.node_table() if node["Alive"]]


@pytest.fixture
def workers(cluster):
    """The states of the worker actors that are not dead."""

    def living():
        actors = cluster.global_state.actor_table(None).values()
        states = [actor["State"] for actor in actors if actor["ActorClassName"] == "Worker"]
        return sorted(name for name in states if name != "DEAD")

    return living


@pytest.fixture
def ray_session(cluster):
    import ray

    ray.init(address=cluster.address, log_to_driver=False)
    yield ray
    for thread in threading.enumerate():
        if "keep_exchanging" in thread.name:  # its last exchange comes after its block
            thread.join()
    ray.shutdown()


def test_the_pool_uses_a_node_that_joins_and_outlives_one_that_dies(
    lab, cluster, add_node, workers
):
    command = lab.launch(
        "--variants", "plug_ins:Gated", "--seeds", 4, "--t-max", 200, RAY_ADDRESS=cluster.address
    )
    wait_for(workers)  # older Rays attach a launcher to any node on its machine
    doomed = add_node()
    [doomed_run] = lab.gated_runs(1)
    add_node()
    lab.gated_runs(2)
    worker_of(doomed_run).kill()  # it would otherwise outlive its node for a moment
    cluster.remove_node(doomed, allow_graceful=False)
    lab.open_gate()
    assert f"Using RAY_ADDRESS={cluster.address}" in command.ends_with(0).err
    assert "asks for no token" not in command.err
    assert max(run["attempts"] for run in lab.checked_runs(4)) > 1


def test_the_pool_shows_the_autoscaler_what_the_plan_could_use(lab, cluster, add_node, workers):
    add_node()
    options = ["--variants", "plug_ins:Gated", "--seeds", 4, "--t-max", 200]
    command = lab.launch(*options, "--address", cluster.address)
    lab.gated_runs(1)
    assert wait_for(lambda: workers() == ["ALIVE", *["PENDING_CREATION"] * 3])
    lab.open_gate()
    command.ends_with(0)
    assert wait_for(lambda: not workers())


@pytest.mark.parametrize("version", ['__version__ = "99.0"', 'raise ImportError("99.0")'])
def test_a_worker_of_another_version_is_refused(lab, cluster, add_node, version):
    other = lab.folder / "other/cnp_ray"
    shutil.copytree(Path(cnp_ray.__file__).parent, other)
    (other / "_version.py").write_text(version)
    add_node(PYTHONPATH=str(other.parent))
    if "raise" in version:
        cluster.remove_node(add_node(), allow_graceful=False)  # Ray takes a while to notice
    command = lab.launch("--address", cluster.address, "--t-max", 0.01).ends_with(2)
    assert "Refused" in command.err and "99.0" in command.err and not lab.table("runs")

    add_node()
    lab.run("resume", "exp", "--address", cluster.address).ends_with(0)
    lab.checked_runs(5)


def test_a_node_that_cannot_warm_up_is_left_out_with_its_cause(lab, cluster, add_node):
    from cnp_ray._support.jit import _machine_code_folder

    cache = lab.folder / "cache"
    (cache / "kernels" / _machine_code_folder().name / "lock").mkdir(parents=True)
    add_node(CNP_RAY_CACHE=str(cache))
    options = ["--address", cluster.address, "--variants", "plug_ins:Gated", "--t-max", 200]
    command = lab.launch(*options, "--seeds", 2).ends_with(1)
    assert "No worker can start on" in command.err and "Is a directory" in command.err

    add_node()
    command = lab.run("resume", "exp", "--address", cluster.address)
    wait_for(lambda: "Going on without that node" in command.err)
    lab.open_gate()
    assert command.ends_with(0).err.count("Is a directory") == 1
    lab.checked_runs(2)


def test_solve_tries_a_seed_on_each_core_of_the_cluster(lab, cluster, add_node, ray_session):
    add_node(), add_node()
    wait_for(lambda: ray_session.cluster_resources().get("CPU") == 2)
    options = ["--k", K, "--variant", "plug_ins:Gated", "--t-max", 100, "--json"]
    command = lab.run("solve", "g.graphml", *options, "--address", cluster.address)
    lab.gated_runs(2)
    lab.open_gate()
    assert json.loads(command.ends_with(0).out)["objective"] == f(GRAPH, list(GRAPH)[:K])


def test_a_wrong_token_is_named(lab, cluster):
    command = lab.launch("--address", cluster.address, RAY_AUTH_TOKEN="0" * 64).ends_with(2)
    assert "needs an authentication token" in command.err and not lab.exp.exists()


def test_launch_uses_the_callers_session_and_releases_its_actors(lab, add_node, ray_session):
    add_node()
    kept = ray_session.put("the caller's object")
    experiment = cnp_ray.launch(lab.folder / "g.graphml", 2, k=K, t_max=0.01, out=lab.exp)
    assert experiment.runs.num_rows == len(lab.checked_runs(10))
    assert ray_session.get(kept) == "the caller's object"
    assert wait_for(lambda: ray_session.available_resources().get("CPU") == 1)


SLOW_HOST = """
import socket, time
socket.gethostname = lambda: "slow"
time.thread_time = lambda real=time.thread_time: 3 * real()
"""


def test_unlike_hosts_are_shared_alike_and_reported(lab, cluster, add_node, ray_session, cli):
    (site := lab.folder / "site").mkdir()
    (site / "sitecustomize.py").write_text(SLOW_HOST)
    add_node(), add_node(PYTHONPATH=str(site))
    wait_for(lambda: ray_session.cluster_resources().get("CPU") == 2)
    # One variant takes no time, so a plain queue would give it mostly to one host.
    options = ["--variants", "plug_ins:Gated,plug_ins:FirstNodes,VNS-I-N1", "--seeds", 5]
    command = lab.launch(*options, "--max-iterations", 300, "--address", cluster.address)
    lab.gated_runs(2)
    lab.open_gate()
    command.ends_with(0)
    runs = lab.checked_runs(15)
    assert len({run["host"] for run in runs}) == 2
    assert len({(run["seed"], run["host"]) for run in runs}) == 5
    text = cli("report", lab.exp).out
    assert "over slow). The mean speed that each variant got differs by 0%." in text


def test_the_central_actor_rescores_and_keeps_the_bests_over_a_restart(ray_session):
    from cnp_ray.runner.actors.central import Reply
    from cnp_ray.runner.actors.central_link import CentralLink
    from cnp_ray.runner.actors.reporting import Reporter
    from cnp_ray.runner.work.messages import RunKey, Solution

    problem = problem_for(cnp_ray.read_graph(GRAPH), FewestPairs(K))
    link = CentralLink([ray_session.put(problem)] * 2, [])

    def polled(condition):
        link.poll(wait_s=0.2)
        return condition()

    def announced(instance, objective):
        return ray_session.get(link.actor.announce.remote(instance, objective))

    true = [f(GRAPH, list(GRAPH)[i : i + K]) for i in (0, 1)]
    reporter = Reporter(link.actor)
    reporter.improved(Solution(RunKey(0, 1, 0), true[1], np.arange(K) + 1))
    first_life = wait_for(lambda: polled(lambda: link._incarnation))
    link.actor.report.remote(Solution(RunKey(0, 0, 0), 1, np.arange(3 * K)))  # too many nodes
    wait_for(lambda: announced(0, 2) == Reply.SEND)
    link.actor.report.remote(Solution(RunKey(0, 0, 0), 2, np.arange(K)))  # a false value
    wait_for(lambda: polled(lambda: len(link.best) == 2))
    assert [link.best[i].objective for i in (0, 1)] == true
    reporter._latest = None  # or its thread would go on calling after the session has ended

    ray_session.kill(link.actor, no_restart=False)
    wait_for(lambda: polled(lambda: link._incarnation != first_life))
    assert announced(0, true[0]) == Reply.BEATEN
    # Of a crowd's announcements, only those that beat all before them are asked for their nodes.
    replies = [announced(0, value) for value in (50, 60, 50, 40, 45)]
    assert [reply == Reply.SEND for reply in replies] == [True, False, False, True, False]


def test_runs_share_through_the_central_actor_and_refill_it_after_its_death(ray_session):
    from cnp_ray.runner.actors.central_link import CentralLink
    from cnp_ray.runner.actors.reporting import synchronised
    from cnp_ray.search.annealing.elite import SharedPool, SharedSolution

    problem = problem_for(cnp_ray.read_graph(GRAPH), FewestPairs(K))
    link = CentralLink([ray_session.put(problem)] * 2, [])
    true = SharedSolution(f(GRAPH, list(GRAPH)[:K]), np.arange(K))
    false = SharedSolution(1, np.arange(K) + K)

    def drawn(instance):
        """What a newcomer has once it is given anything for instance 0."""
        pools = [SharedPool(K), SharedPool(K)]
        with synchronised(link.actor, 0, pools[0]), synchronised(link.actor, 1, pools[1]):
            wait_for(lambda: link.poll() or pools[0].members)
        return [(member.f, member.nodes.tolist()) for member in pools[instance].members]

    with synchronised(link.actor, 0, SharedPool(K, [true, false])):
        assert drawn(0) == [(true.f, list(range(K)))] and drawn(1) == []
        news = ray_session.get(link.actor.compare_pools.remote(0, [true.f], {true.f}))
        assert (news.lacking, news.wanted) == ([], [])  # what both have travels neither way
        ray_session.kill(link.actor, no_restart=False)
        wait_for(lambda: link.poll() or link._incarnation != news.incarnation)
        assert drawn(0) == [(true.f, list(range(K)))]


def test_the_central_actors_inbox_keeps_only_the_best_claims():
    from cnp_ray.runner.actors.central import _Inbox

    inbox = _Inbox(3)
    for value in np.random.default_rng(0).permutation(1000).tolist():
        inbox.invite(value), inbox.add(value, "nodes")
    assert sorted(inbox.claims) == sorted(inbox._promised_at) == [0, 1, 2]


def test_cluster_yaml_passes_rays_validator(monkeypatch):
    root = Path(__file__).parents[2]
    monkeypatch.chdir(root)
    with loopback_only():
        from ray.autoscaler._private.util import prepare_config, validate_config

        config = prepare_config(yaml.safe_load((root / "cluster.yaml").read_text()))
        validate_config(config)
    assert "RAY_enable_autoscaler_v2=0" in config["head_start_ray_commands"][-1]
    assert config["max_workers"] == len(config["provider"]["worker_ips"]) == 2
