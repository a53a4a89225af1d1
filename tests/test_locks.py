"""Locks and reads, as network file systems allow them."""

import errno
import os
import shutil
import socket
import subprocess
import sys
from pathlib import Path

import pytest
from launching import wait_for
from logs import write_experiment

import cnp_ray
from cnp_ray._support import locks
from cnp_ray.store.files import is_live, locked
from cnp_ray.store.writer import Writer

fcntl = pytest.importorskip("fcntl")

HOLDER = """
import fcntl, pathlib, sys
from cnp_ray.store.files import locked
def refuse(*_):
    raise OSError({0}, "refused")
if {0}:
    fcntl.flock = refuse
with locked(pathlib.Path(sys.argv[1])):
    print(flush=True)
    input()
"""


@pytest.fixture(params=[0, errno.ENOLCK, errno.ENOSYS], ids=["flock", "ENOLCK", "ENOSYS"])
def flock_error(request, monkeypatch):
    def refuse(*_):
        raise OSError(request.param, "refused")

    if request.param:
        monkeypatch.setattr(fcntl, "flock", refuse)
    return request.param


@pytest.mark.slow
def test_a_lock_holds_while_its_holder_lives_and_not_in_a_copy(tmp_path, flock_error):
    folder = tmp_path / "e"
    command = [sys.executable, "-c", HOLDER.format(flock_error), folder]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        holder.stdout.readline()
        assert is_live(folder)
        with pytest.raises(cnp_ray.InputError, match="Another launcher"), locked(folder):
            pass
        with locked(shutil.copytree(folder, tmp_path / "copy")):
            assert is_live(tmp_path / "copy")
        assert not is_live(tmp_path / "copy")
        holder.kill()
    assert not is_live(folder)
    with locked(folder) as held:
        assert not held.is_lost


def test_another_machines_lock_lasts_while_it_is_renewed(tmp_path, monkeypatch):
    monkeypatch.setattr(fcntl, "flock", lambda *_: None)  # each machine has its own
    with locked(tmp_path) as first:
        monkeypatch.setattr(socket, "gethostname", lambda: "second")
        assert is_live(tmp_path)
        with pytest.raises(cnp_ray.InputError, match="in a minute"), locked(tmp_path):
            pass
        os.utime(tmp_path / ".lock", (0, 0))
        with locked(tmp_path) as second:
            assert not second.is_lost
            with pytest.raises(OSError, match="taken over"):
                Writer(write_experiment(tmp_path / "e", {"g": {"A": [6]}}), first).store_best([])


def test_the_holder_renews_its_lock(tmp_path, monkeypatch):
    monkeypatch.setattr(locks, "RENEW_EVERY_S", 0.01)
    with locked(tmp_path):
        os.utime(tmp_path / ".lock", (0, 0))
        assert wait_for(lambda: (tmp_path / ".lock").stat().st_mtime > 0)


def test_a_user_who_can_only_read_sees_a_live_experiment(tmp_path, monkeypatch):
    with locked(tmp_path):
        monkeypatch.chdir(tmp_path)
        tmp_path.chmod(0o755)
        Path(".lock").chmod(0o444)
        user = os.geteuid()
        os.seteuid(user or 65534)
        try:
            assert is_live(Path())
        finally:
            os.seteuid(user)


def test_compiling_needs_no_flock(flock_error, monkeypatch, tmp_path):
    from cnp_ray._support import jit

    monkeypatch.setattr(jit, "_machine_code_folder", lambda: tmp_path)
    assert cnp_ray.solve([(0, 1), (1, 2)], 1).nodes == [1]
    assert sorted(jit.compiled()) == ["explaining-pairs-node", "pairs-k-node"]


@pytest.mark.parametrize("name", ["experiment.json", "part-000000.parquet"])
@pytest.mark.parametrize("failures", [2, 99])
def test_a_stale_handle_is_tried_again_and_is_no_damage(tmp_path, monkeypatch, name, failures):
    folder, opened, left = (
        write_experiment(tmp_path / "e", {"g": {"A": [6]}}),
        Path.open,
        [failures],
    )

    def open_stale(path, *arguments, **options):
        if path.name == name and left[0]:
            left[0] -= 1
            raise OSError(errno.ESTALE, "Stale file handle")
        return opened(path, *arguments, **options)

    monkeypatch.setattr(Path, "open", open_stale)
    if failures == 2:
        assert cnp_ray.load(folder).runs.num_rows == 1
    else:
        with pytest.raises(cnp_ray.InputError, match=r"^Cannot read .*: Stale file handle"):
            cnp_ray.load(folder)
