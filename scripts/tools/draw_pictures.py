"""Draws the manual's pictures of answers again: docs/answer.png and docs/page.png.

python -m scripts.tools.draw_pictures      (needs Chromium)
"""

import tempfile
from pathlib import Path

import networkx as nx

import cnp_ray
from scripts.benchmarks.measuring import ROOT
from scripts.benchmarks.pages import chromium


def main() -> None:
    novel = cnp_ray.solve(nx.les_miserables_graph(), k=6)
    novel.plot().savefig(ROOT / "docs/answer.png", dpi=90)

    examples = ROOT / "examples"
    town = cnp_ray.read_graph(
        examples / "pipes.csv", nodes=examples / "sites.csv", skip_incomplete=True
    )
    mains = ["101", "102", "103", "104"]
    pipes = cnp_ray.solve(
        town, 2, delete="edges", sources="Source", weight="Demand", protected=mains
    )
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        pipes.save(path := Path(folder) / "page.html")
        page = browser.new_page(viewport={"width": 1000, "height": 520})
        page.goto(path.as_uri())
        page.fill("#search", "Hospital")
        page.press("#search", "Enter")
        page.click("#zoom-all")
        page.locator("#map").screenshot(path=ROOT / "docs/page.png")


if __name__ == "__main__":
    main()
