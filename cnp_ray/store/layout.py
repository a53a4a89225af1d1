"""The names and schemas of an experiment folder's files."""

import hashlib
import re
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa

# A folder gets the lowest version that can hold it: 2 for problems other than the classic one, and
# 3 for links, sources, and variants that a plan file defines. Version 3 has the tables of 1 or 2,
# by its problems.
FORMAT_VERSION = 3

MANIFEST = "experiment.json"
GRAPHS = "graphs"
RUNS = "runs"
TRAJECTORIES = "trajectories"
BEST = "best.parquet"
LOGS = "logs"
LOCK = ".lock"

# Failed and interrupted runs are kept apart, because `resume` replaces them.
UNFINISHED = "unfinished.parquet"

_IDENTITY = [
    ("run_id", pa.string()),
    ("instance", pa.string()),
    ("variant", pa.string()),
    ("seed", pa.int64()),
]
_SOLUTION = [("objective", pa.int64()), ("solution", pa.list_(pa.string()))]

RUN_SCHEMA = pa.schema(
    [
        *_IDENTITY,
        ("k", pa.int64()),
        ("t_max", pa.float64()),
        ("status", pa.string()),
        *_SOLUTION,
        ("cpu_s", pa.float64()),
        ("wall_s", pa.float64()),
        ("time_to_best_s", pa.float64()),
        ("iterations", pa.int64()),
        ("host", pa.string()),
        ("configuration", pa.string()),
        ("frequency", pa.string()),
        ("improvement", pa.string()),
        ("h_max", pa.int64()),
        ("max_iterations", pa.int64()),
        ("cpu_model", pa.string()),
        ("worker", pa.string()),
        ("started_at", pa.timestamp("us", "UTC")),
        ("attempts", pa.int64()),
        ("error", pa.string()),
        ("cooperative", pa.bool_()),
        ("revision", pa.int64()),
        ("code", pa.string()),
        ("host_speed", pa.float64()),
        ("late_objective", pa.string()),
        ("late_solution", pa.list_(pa.string())),
        ("log", pa.string()),
        ("fault", pa.string()),
        ("earlier_failures", pa.int64()),
        ("self_reported", pa.bool_()),
    ]
)
# Columns that a file may lack, with the value that they then have.
DEFAULTS: dict[str, object] = {"cooperative": False, "revision": 1}
DEFAULTS |= dict.fromkeys(["code", "host_speed", "late_objective", "late_solution", "log", "fault"])
DEFAULTS |= {"earlier_failures": 0, "self_reported": False}

TRAJECTORY_SCHEMA = pa.schema(
    [
        *_IDENTITY,
        ("cpu_s", pa.float64()),
        ("wall_s", pa.float64()),
        ("iteration", pa.int64()),
        ("h", pa.int64()),
        ("objective", pa.int64()),
        ("configuration", pa.string()),
    ]
)
BEST_SCHEMA = pa.schema([*_IDENTITY, ("k", pa.int64()), *_SOLUTION, ("configuration", pa.string())])
GRAPH_SCHEMA = pa.schema([("label", pa.string()), ("neighbours", pa.list_(pa.int32()))])
EXACT_OBJECTIVE = "exact_objective"


class Schemas(NamedTuple):
    run: pa.Schema
    trajectory: pa.Schema
    best: pa.Schema


def _for_any_problem(schema: pa.Schema) -> pa.Schema:
    """A schema of version 1 as it is in version 2, where objectives need not be whole."""
    floated = schema.set(schema.get_field_index("objective"), pa.field("objective", pa.float64()))
    added = [EXACT_OBJECTIVE, "problem"] if "k" in schema.names else [EXACT_OBJECTIVE]
    return pa.schema([*floated, *((name, pa.string()) for name in added)])


SCHEMAS = {1: Schemas(RUN_SCHEMA, TRAJECTORY_SCHEMA, BEST_SCHEMA)}
SCHEMAS[2] = Schemas(*map(_for_any_problem, SCHEMAS[1]))


def part_name(number: int) -> str:
    return f"part-{number:06d}.parquet"


def part_number(path: Path) -> int:
    return int(path.stem.removeprefix("part-"))


def log_name(run_id: str) -> str:
    """Where a program's output goes, within the folder. Any run id makes a safe, distinct name."""
    readable = re.sub(r"[^\w+=@.-]", "_", run_id, flags=re.ASCII)[:150].lstrip(".-")
    return f"{LOGS}/{readable}.{hashlib.sha256(run_id.encode()).hexdigest()[:8]}.txt"


def graph_path(folder: Path, instance_number: int) -> Path:
    return folder / GRAPHS / f"graph-{instance_number:04d}.parquet"
