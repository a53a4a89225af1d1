import gc
import logging
import os
import shutil
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

os.environ["CNP_RAY_OFFLINE"] = "1"
os.environ["NUMBA_BOUNDSCHECK"] = "1"
os.environ["OPENBLAS_NUM_THREADS"] = "1"  # its idle threads spin, in every process that is started
os.environ.pop("RAY_ADDRESS", None)
# Else a thread that outlives its test's session would start a Ray that is not kept to loopback.
os.environ["RAY_ENABLE_AUTO_CONNECT"] = "0"
# Only tests that ask for `real_graphs` see the data. The second name reaches xdist's processes.
_DATA = os.environ.pop("CNP_RAY_DATA", str(Path(__file__).parents[2] / "shared/instances"))
REAL_GRAPHS = Path(os.environ.setdefault("CNP_RAY_TEST_DATA", _DATA))
_UNHURRIED = {
    f"test_{name}"
    for name in ("fairness", "other_problems", "plans", "revised_runs", "sweeps", "tutorial")
}

settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("quick")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests of Ray are slow. Those that depend on timing or share a cluster must take turns."""
    for item in items:
        is_of_runner = item.path.parent.name == "runner"
        if is_of_runner and item.path.stem not in _UNHURRIED:
            group = "cluster" if item.path.stem == "test_cluster" else "ray"
            item.add_marker(pytest.mark.xdist_group(group))
        if "open_page" in item.fixturenames:  # so that only one process starts a browser
            item.add_marker(pytest.mark.xdist_group("browser"))
        if is_of_runner or item.get_closest_marker("xdist_group"):
            item.add_marker(pytest.mark.slow)


def pytest_collection_finish():
    gc.freeze()  # else every full collection walks all the libraries that the tests import


@pytest.fixture(autouse=True)
def hidden_faults():
    """The faults that an answer has survived. A test fails if it leaves any in this list."""
    faults = []
    handler = logging.Handler()
    handler.emit = lambda record: faults.append(record.exc_info[1])
    logger = logging.getLogger("cnp_ray.faults")
    logger.setLevel(logging.DEBUG)
    logger.addHandler(handler)
    yield faults
    logger.removeHandler(handler)
    if faults:
        raise faults[0]


@pytest.fixture
def real_graphs(monkeypatch):
    if not (REAL_GRAPHS / "synthetic").is_dir():
        pytest.skip("the standard graphs are not here: set CNP_RAY_DATA")
    monkeypatch.setenv("CNP_RAY_DATA", str(REAL_GRAPHS.resolve()))
    return REAL_GRAPHS.resolve()


@pytest.fixture
def cli(capsys, monkeypatch):
    """Runs a command that starts no Ray in this process."""
    from cnp_ray.cli import main

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["cnp-ray", *map(str, arguments)])
        monkeypatch.setattr(sys, "path", list(sys.path))
        capsys.readouterr()
        with pytest.raises(SystemExit) as ending:
            main()
        out, err = capsys.readouterr()
        return SimpleNamespace(code=ending.value.code or 0, out=out, err=err)

    return run


@pytest.fixture(scope="module")
def chromium():
    if not (program := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        offline = ["--host-resolver-rules=MAP * ~NOTFOUND"]
        browser = playwright.chromium.launch(executable_path=program, args=offline)
        yield browser
        browser.close()


@pytest.fixture
def open_page(chromium):
    """Opens a file in Chromium. An error in its script, an alert or a request fails the test."""
    pages, faults = [], []

    def opened(path, width=1200, **options):
        pages.append(page := chromium.new_page(viewport={"width": width, "height": 900}, **options))
        address = Path(path).resolve().as_uri()
        page.on("pageerror", faults.append)
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda own: own.url == address or faults.append(own.url))
        page.goto(address)
        return page

    yield opened
    for page in pages:
        page.close()
    assert not faults
