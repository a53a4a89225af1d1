"""Changes to the plan of an existing folder, and the migration of its tables that they may need.

The manifest is written last, and every file stays readable under the old one. So a crash at any
point leaves the folder as it was.
"""

from collections.abc import Sequence
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from cnp_ray.graph.model import Graph
from cnp_ray.problems.formulation import Formulation
from cnp_ray.store import layout
from cnp_ray.store.files import read_table, write_table
from cnp_ray.store.graphs import write_graph
from cnp_ray.store.manifest import Manifest, read_manifest, write_manifest


def extend(
    folder: Path, manifest: Manifest, added: Sequence[tuple[Graph, Formulation]] = ()
) -> None:
    """Give a locked folder a larger plan. `added` are the last instances of the new manifest."""
    before = read_manifest(folder)
    for number, (graph, formulation) in enumerate(added, len(before.instances)):
        write_graph(layout.graph_path(folder, number), graph, formulation)
    patterns = [
        f"{layout.RUNS}/[!._]*.parquet",
        f"{layout.TRAJECTORIES}/[!._]*.parquet",
        layout.BEST,
    ]
    for pattern, old, new in zip(patterns, before.schemas, manifest.schemas, strict=True):
        for path in folder.glob(pattern):
            # pandas and DuckDB take the first file's columns for those of all files.
            if old != new or not pq.read_schema(path).equals(new):
                write_table(path, _in_schema(read_table(path, old), new))
    write_manifest(folder, manifest)


def _in_schema(table: pa.Table, schema: pa.Schema) -> pa.Table:
    """The table in this schema. If it is of version 1, it gains the columns of version 2."""
    if layout.EXACT_OBJECTIVE in set(schema.names) - set(table.column_names):
        table = table.append_column(layout.EXACT_OBJECTIVE, table["objective"].cast(pa.string()))
        if "problem" in schema.names:
            titles = pc.binary_join_element_wise("k=", table["k"].cast(pa.string()), "")
            table = table.append_column("problem", titles)
    return table.select(schema.names).cast(schema)
