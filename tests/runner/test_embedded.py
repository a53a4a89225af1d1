"""The private Ray of a launch on one machine."""

import ipaddress
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest
from launching import K, are_gone, wait_for

import cnp_ray
from cnp_ray._support.files import cache_folder
from cnp_ray.runner.hosting import backend, cluster
from cnp_ray.runner.hosting.embedded import embedded
from cnp_ray.runner.hosting.loopback import NO_TELEMETRY, check_listeners, loopback_only


def test_embedded_ray_stays_on_loopback_and_leaves_nothing_behind(lab):
    (deep := lab.folder / ("long" * 20)).mkdir()  # too long for Ray's sockets
    (home := lab.folder / "home").mkdir()
    places = {
        "RAY_AUTH_MODE": "disabled",
        "TMPDIR": str(deep),
        "HOME": str(home),
        "CNP_RAY_CACHE": str(cache_folder()),
    }
    command = lab.launch("--variants", "plug_ins:Gated", "--t-max", 100, **places)
    lab.gated_runs(1)
    processes = [command.process, *command.descendants()]
    sockets = [c for process in processes for c in process.net_connections("inet")]
    assert any(c.status == psutil.CONN_LISTEN for c in sockets)
    for end in (end for c in sockets for end in (c.laddr, c.raddr) if end):
        assert ipaddress.ip_address(end.ip.removeprefix("::ffff:")).is_loopback
    assert not any("dashboard.py" in " ".join(process.cmdline()) for process in processes)

    gcs = next(one for one in processes if one.name() == "gcs_server")
    [port] = {c.laddr.port for c in gcs.net_connections() if c.status == psutil.CONN_LISTEN}
    with loopback_only():  # or Ray would put the machine's outer address in place of this one
        assert cluster.cores_on_joining(f"127.0.0.1:{port}", "disabled") is None  # as another user

    assert "running" in lab.run("status", "exp").ends_with(0).out
    assert "Another launcher" in lab.run("resume", "exp").ends_with(2).err
    lab.open_gate()
    command.ends_with(0)
    assert wait_for(lambda: are_gone(processes), seconds=5)
    assert not [*home.iterdir(), *deep.iterdir()]


@pytest.mark.parametrize("moved", ["start_head_processes", "get_node_ip_address"])
def test_ray_is_not_started_if_the_guard_would_not_hold(monkeypatch, moved):
    with loopback_only():
        import ray
        from ray._private import node, services

    monkeypatch.setattr(node.Node if "head" in moved else services, moved, lambda *_: None)
    monkeypatch.setattr(ray, "init", lambda **_: pytest.fail("it was started"))
    with pytest.raises(cnp_ray.InputError, match="loopback"), embedded(1, 0):
        pass


def test_a_listener_beyond_loopback_is_noticed():
    def process_on(host):
        listener = SimpleNamespace(laddr=SimpleNamespace(ip=host), status=psutil.CONN_LISTEN)
        return SimpleNamespace(net_connections=lambda _: [listener])

    check_listeners(map(process_on, ["127.0.0.1", "::1", "::ffff:127.0.0.1"]))
    with pytest.raises(cnp_ray.InputError, match="listens on ::,"):
        check_listeners([process_on("::")])


def test_ray_gets_a_second_try_and_needs_no_names_but_the_guards(monkeypatch):
    with loopback_only():
        import ray
        from ray._private import node

    def fail_once(*_, **__):
        monkeypatch.setattr(node.Node, "start_raylet", start_raylet)
        raise RuntimeError("on purpose, with Ray's first process already up")

    start_raylet = node.Node.start_raylet
    monkeypatch.setattr(node.Node, "start_raylet", fail_once)
    monkeypatch.setattr("cnp_ray.runner.hosting.embedded._IDLE_HELPERS", ["start_gone"])
    with embedded(1, 0):
        assert ray.get(ray.put(7)) == 7


def test_two_threads_launch_at_once_with_no_home(lab, monkeypatch):
    monkeypatch.setenv("CNP_RAY_CACHE", str(cache_folder()))
    monkeypatch.setenv("HOME", os.path.join(os.devnull, "home"))
    monkeypatch.chdir(lab.folder)
    environment = dict(os.environ)

    def launch(seeds):
        return cnp_ray.launch("g.graphml", seeds, k=K, variants="VNS-A", t_max=0.2, workers=1)

    with ThreadPoolExecutor(2) as threads:
        experiments = list(threads.map(launch, [1, 8]))
    assert [experiment.runs.num_rows for experiment in experiments] == [1, 8]
    assert not any(map(cnp_ray.verify, experiments)) and dict(os.environ) == environment


def test_workers_import_what_the_launcher_does_and_not_a_copy_in_the_current_folder(lab):
    shutil.copytree(Path(cnp_ray.__file__).parent, lab.folder / "cnp_ray")
    (lab.folder / "cnp_ray/__init__.py").write_text("raise SystemError('the wrong copy')")
    options = ["--variants", "VNS-A", "--max-iterations", 1]
    lab.launch(*options, PYTHONSAFEPATH="1").ends_with(0)  # as the `cnp-ray` script starts
    assert lab.checked_runs(1)[0]["solution"] == lab.table("best.parquet")[0]["solution"]


def test_a_python_without_ray_is_told_so(lab, cli, monkeypatch):
    monkeypatch.setattr(backend, "find_spec", lambda _: None)
    result = cli("launch", "--instances", "gen-BA500", "--out", lab.exp)
    assert result.code == 2 and "Python 3.11 to 3.14" in result.err and not lab.exp.exists()


def test_a_ray_without_tokens_is_refused(lab, cli, monkeypatch):
    monkeypatch.setattr(backend.importlib.metadata, "version", lambda _: "2.51.2")
    result = cli("launch", "--instances", "gen-BA500", "--out", lab.exp)
    assert result.code == 2 and "cannot ask for a token" in result.err


OPEN_CLUSTER = """
import os, sys
from unittest import mock
from cnp_ray.runner.hosting.loopback import loopback_only
os.environ["RAY_AUTH_MODE"] = "disabled"
import ray  # before the next line sets another mode
with loopback_only(), mock.patch.dict(os.environ, RAY_AUTH_MODE="disabled"):
    context = ray.init("local", num_cpus=1, include_dashboard=False, object_store_memory=10**8)
    print(context.address_info["gcs_address"], flush=True)
    sys.stdin.read()
    ray.shutdown()
"""


def test_a_cluster_that_asks_for_no_token_gets_a_warning(lab, monkeypatch):
    monkeypatch.delenv("RAY_AUTH_MODE", raising=False)
    loopback = {"RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0"} | NO_TELEMETRY
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    command = [sys.executable, "-c", OPEN_CLUSTER]
    with subprocess.Popen(command, env=os.environ | loopback, **pipes) as head:
        address = head.stdout.readline().strip()
        options = ["--variants", "VNS-A", "--max-iterations", 1, "--address", address]
        assert "asks for no token" in lab.launch(*options, **loopback).ends_with(0).err
    lab.checked_runs(1)
