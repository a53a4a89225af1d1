"""The 42 standard graphs and their published values. docs/instances.md names the sources."""

import csv
import functools
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from cnp_ray.problems.formulation import DIGEST_LENGTH, Formulation


@dataclass(frozen=True)
class Entry:
    name: str
    suite: str
    file: str
    nodes: int
    edges: int
    k: int
    vns_2015_best: int | None
    best_known: int
    proven_optimal: bool
    listed_in: str
    sha256: str
    fingerprint: str
    cost_best_known: int  # with the standard costs, and k as the budget
    cost_digest: str

    @property
    def paper_value(self) -> int | None:
        """Table 3 of the 2015 paper, raised to the optimum where it prints an impossible value."""
        if self.vns_2015_best is not None and self.proven_optimal:
            return max(self.vns_2015_best, self.best_known)
        return self.vns_2015_best

    @property
    def stand_in_name(self) -> str:
        return f"gen-{self.name}"

    @property
    def stand_in_path(self) -> Path:
        return Path(__file__).parent / "generated" / f"{self.stand_in_name}.txt"


@functools.cache
def catalogue() -> tuple[Entry, ...]:
    with Path(__file__).with_name("catalogue.csv").open(newline="", encoding="utf-8") as file:
        return tuple(_entry(row) for row in csv.DictReader(file))


def _entry(row: dict[str, str]) -> Entry:
    numbers = ("nodes", "edges", "k", "vns_2015_best", "best_known", "cost_best_known")
    typed = {name: int(row[name]) if row[name] else None for name in numbers}
    return Entry(**{**row, **typed, "proven_optimal": row["proven_optimal"] == "yes"})  # type: ignore[arg-type]


def suite(name: str) -> list[Entry]:
    return [entry for entry in catalogue() if entry.suite == name]


def entry_of(fingerprint: str) -> Entry | None:
    return next((entry for entry in catalogue() if entry.fingerprint == fingerprint), None)


class Published(NamedTuple):
    name: str
    best_known: int
    listed_in: str
    paper_value: int | None = None


def published(fingerprint: str, formulation: Formulation) -> Published | None:
    """Published values belong to a graph and a question, never to a name."""
    if (entry := entry_of(fingerprint)) is None:
        return None
    if formulation.options == {"k": str(entry.k)}:
        return Published(entry.name, entry.best_known, entry.listed_in, entry.paper_value)
    if formulation.options == {"budget": str(entry.k), "cost": entry.cost_digest[:DIGEST_LENGTH]}:
        return Published(entry.name, entry.cost_best_known, "Zhou2023")
    return None
