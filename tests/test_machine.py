import os
import subprocess
import sys

import pytest

from cnp_ray.runner.hosting import machine


def v1(group, quota):
    return {f"cpu/{group}/cpu.cfs_quota_us": quota, f"cpu/{group}/cpu.cfs_period_us": 100}


@pytest.mark.parametrize(
    ("groups", "files", "quotas"),
    [
        ("0::/", {"cpu.max": "250 100"}, [2]),
        ("0::/job/step", {"job/cpu.max": "300 100", "job/step/cpu.max": "max 100"}, [3]),
        ("3:cpuset:/b\n2:cpu,cpuacct:/a", v1("a", 400) | v1("b", 100) | v1(".", -1), [4]),
        ("1:cpu:/docker/unseen\n0::/", v1(".", 50), [0]),
        ("0::/", {}, []),
    ],
)
def test_cpu_quotas(tmp_path, groups, files, quotas):
    texts = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (texts | {"proc/self/cgroup": groups}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    assert list(machine.cpu_quotas(tmp_path)) == quotas


def test_half_a_core_is_one_worker(monkeypatch):
    monkeypatch.setattr(machine, "cpu_quotas", lambda: [8, 0])
    assert machine.usable_cores() == 1


def test_a_mac_names_its_chip(monkeypatch):
    monkeypatch.setattr(machine.Path, "read_text", lambda _: "")
    monkeypatch.setattr(sys, "platform", "darwin")
    monkeypatch.setattr(subprocess, "check_output", lambda *_, **__: "Apple M2\n")
    assert machine.cpu_model() == "Apple M2"


@pytest.mark.slow
def test_each_kind_of_node_has_its_own_machine_code(tmp_path):
    def folder(setup="", **environment):
        code = f"import sys, cnp_ray._support.jit as j; {setup}print(j._machine_code_folder())"
        environment |= {"CNP_RAY_CACHE": str(tmp_path)}
        return subprocess.check_output([sys.executable, "-c", code], env=os.environ | environment)

    other_python = folder("sys.implementation.cache_tag = 'cpython-399'; ")
    kinds = [
        folder(),
        folder(NUMBA_CPU_NAME="generic"),
        folder(NUMBA_CPU_FEATURES=""),
        other_python,
    ]
    assert len(set(kinds)) == 4 and folder() == kinds[0]
