"""The benchmark graphs, the cases stated on them, and their published values.

graphs.csv has a row for each graph, and cases.csv one for each problem on such a graph.
docs/instances.md names the sources.
"""

import csv
import functools
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from cnp_ray.problems.formulation import DIGEST_LENGTH, Formulation

STANDARD_SUITES = ("paper", "realworld")  # the 42 graphs of the classic problem's literature
SUITES = (*STANDARD_SUITES, "spatial", "dismantling", "distance")

# The options that a case may have, and how each is written in its name.
_OPTION_MARKS = {"hops": "D", "k": "k", "max_component": "cap"}
# What a reader must know about the values of some sources.
CAVEATS = {
    "METIS": "are not published. They are a baseline: the cuts of a graph partitioner",
    "BPD": "are second-hand, from someone else's transcription of a paper",
    "DCRS": "are second-hand, and converted from a percentage",
    "Salemi2022, time limit": "are weak: they are what a MIP solver held at its time limit",
}


@dataclass(frozen=True)
class GraphEntry:
    """A graph of the catalogue: where its file is, and how to tell that it is the right one."""

    name: str
    nodes: int
    edges: int
    repository: str  # OWNER/NAME/COMMIT on GitHub. Empty for the archive of the standard graphs
    file: str  # the path in that repository. Empty for a generated graph
    reading: str  # its key in `instances.reading.READERS`, or "generated"
    sha256: str  # of the file
    fingerprint: str  # of the graph, as `Graph.fingerprint`
    cost_digest: str  # of its standard costs, if it has any, as `NodeValues.digest`


@dataclass(frozen=True, eq=False)
class Case:
    """A problem on a graph of the catalogue, with the lowest objective that is known for it."""

    suite: str
    graph: GraphEntry
    options: Mapping[str, str]
    best_known: int | None
    proven_optimal: bool
    listed_in: str  # the source of `best_known`
    vns_2015_best: int | None
    cost_best_known: int | None  # with the standard costs, and k as the budget

    @property
    def name(self) -> str:
        return self.name_with(self.options)

    def name_with(self, options: Mapping[str, str]) -> str:
        """The case's name if only these of its options are kept, as in `karate-D3`."""
        if self.suite in STANDARD_SUITES:
            return self.graph.name
        marks = [
            f"{mark}{options[name]}" for name, mark in _OPTION_MARKS.items() if name in options
        ]
        return "-".join([self.graph.name, *marks])

    @property
    def k(self) -> int:
        return int(self.options["k"])

    @property
    def paper_value(self) -> int | None:
        """Table 3 of the 2015 paper, raised to the optimum where it prints an impossible value."""
        if self.vns_2015_best is not None and self.proven_optimal:
            return max(self.vns_2015_best, self.best_known or 0)
        return self.vns_2015_best

    @property
    def stand_in_name(self) -> str:
        """The generated graph that takes a `paper` case's place when its file cannot be had."""
        return f"gen-{self.name}"

    @property
    def stand_in_path(self) -> Path:
        return Path(__file__).parent / "generated" / f"{self.stand_in_name}.txt"


def _rows(name: str) -> list[dict[str, str]]:
    with Path(__file__).with_name(name).open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


@functools.cache
def graphs() -> dict[str, GraphEntry]:
    """All graphs, by name."""
    return {
        row["name"]: GraphEntry(**row | {"nodes": int(row["nodes"]), "edges": int(row["edges"])})  # type: ignore[arg-type]
        for row in _rows("graphs.csv")
    }


@functools.cache
def cases(*suites: str) -> tuple[Case, ...]:
    """The cases of these suites, or of all."""

    def number(text: str) -> int | None:
        return int(text) if text else None

    return tuple(
        Case(
            row["suite"],
            graphs()[row["graph"]],
            {name: row[name] for name in _OPTION_MARKS if row[name]},
            number(row["best_known"]),
            row["proven_optimal"] == "yes",
            row["listed_in"],
            number(row["vns_2015_best"]),
            number(row["cost_best_known"]),
        )
        for row in _rows("cases.csv")
        if row["suite"] in (suites or SUITES)
    )


def standard_case(fingerprint: str) -> Case | None:
    """The case of one of the 42 standard graphs, found by the graph's structure."""
    found = (case for case in cases(*STANDARD_SUITES) if case.graph.fingerprint == fingerprint)
    return next(found, None)


class Published(NamedTuple):
    name: str  # of the case
    best_known: int
    listed_in: str
    paper_value: int | None = None
    proven_optimal: bool = False


def published(fingerprint: str, formulation: Formulation) -> Published | None:
    """The best known value of a problem. It belongs to a graph and options, never to a name."""
    return _published_values().get((fingerprint, frozenset(formulation.options.items())))


@functools.cache
def _published_values() -> dict[tuple[str, frozenset[tuple[str, str]]], Published]:
    values = {}
    for case in cases():
        fingerprint = case.graph.fingerprint
        if case.best_known is not None:
            values[fingerprint, frozenset(case.options.items())] = Published(
                case.name, case.best_known, case.listed_in, case.paper_value, case.proven_optimal
            )
        if case.cost_best_known is not None:
            options = {"budget": str(case.k), "cost": case.graph.cost_digest[:DIGEST_LENGTH]}
            values[fingerprint, frozenset(options.items())] = Published(
                case.name, case.cost_best_known, "Zhou2023"
            )
    return values
