"""The size of pages for 200,000 nodes, and how fast Chromium opens them. Four minutes.

python -m scripts.benchmarks.pages [--keep FOLDER]

A page counts as open when its map has drawn the first sample of the network and takes input.
"""

import argparse
import contextlib
import shutil
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

import cnp_ray
from scripts.benchmarks.measuring import graph_named, print_machine, print_table

CASES = [(name, task) for name in ("road200k", "gowalla") for task in ("solve", "rank")]
CASES += [("road200k", "rank links")]


@contextlib.contextmanager
def chromium() -> Iterator[Browser]:
    """The Chromium on the PATH, which can reach no host."""
    with sync_playwright() as playwright:
        offline = ["--host-resolver-rules=MAP * ~NOTFOUND"]
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=offline)


def write_page(name: str, task: str, path: Path) -> float:
    """Returns the CPU seconds that the page took, without the search."""
    graph = graph_named(name)
    answer: cnp_ray.Result | cnp_ray.Ranking
    if task == "solve":
        answer = cnp_ray.solve(graph, k="1%", t_max=5)
    else:
        answer = cnp_ray.rank(graph, t_max=5, delete="edges" if "links" in task else "nodes")
    began = time.thread_time()
    answer.save(path)
    return time.thread_time() - began


def open_page(browser: Browser, path: Path) -> list[float]:
    """The seconds until the page is open, and until its map is complete."""
    page = browser.new_page(viewport={"width": 1440, "height": 900})
    times = []
    began = time.monotonic()
    page.goto(path.as_uri())
    for selector in ("#stage[aria-busy]", "#stage[aria-busy=false]"):
        page.wait_for_selector(selector, timeout=120_000)
        times.append(time.monotonic() - began)
    page.close()
    return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--keep", type=Path, help="a folder for the pages")
    kept = parser.parse_args().keep
    rows = []
    print_machine()
    with tempfile.TemporaryDirectory() as scratch, chromium() as browser:
        for name, task in CASES:
            path = Path(kept or scratch).resolve() / f"{name}-{task.replace(' ', '-')}.html"
            writing = write_page(name, task, path)
            figures = [path.stat().st_size / 1e6, writing, *open_page(browser, path)]
            rows.append([name, task, *(f"{figure:.1f}" for figure in figures)])
    print_table(["graph", "page of", "MB", "writing, CPU s", "open, s", "complete, s"], rows)


if __name__ == "__main__":
    main()
