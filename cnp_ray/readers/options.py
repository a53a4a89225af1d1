"""The options of `read_graph`, and the limits on a file's size.

A file beyond the limits is refused before memory is spent on it.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class ReadOptions:
    columns: tuple[str, str] | None = None
    header: bool | None = None
    encoding: str | None = None
    skip_incomplete: bool = False
    sheet: str | None = None
    member: str | None = None
    skip_zones: bool = False
    prefers: Callable[[Sequence[str]], list[str]] | None = None  # some sheets or members, by name
    part_syntax: str | None = None  # how to choose one, in a file that is not the graph's
    keeps_edges: bool = False  # as the file has them: to delete links, or to write them out again


MAX_NODES = 100_000_000
MAX_EDGES = 1_000_000_000
MAX_UNPACKED_BYTES = 8 * 2**30
MAX_NESTING = 100
MAX_PACKING_LAYERS = 5
MAX_MEMBERS = 100_000

# A small packed file may not unpack to a huge one.
MAX_PACKING_RATIO = 200
ALWAYS_UNPACKED_BYTES = 256 * 2**20

# A header may declare nodes that the file never mentions, but not without bound.
MAX_NODES_PER_BYTE = 100
ALWAYS_DECLARABLE_NODES = 10_000_000
