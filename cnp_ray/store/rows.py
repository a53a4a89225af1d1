"""What the rows of an experiment's tables share: run ids, statuses and exact objectives."""

from typing import Any

import pyarrow as pa

from cnp_ray._support.errors import InputError
from cnp_ray._support.exact import Number, as_text, exact
from cnp_ray.store.layout import EXACT_OBJECTIVE

DONE = "done"
FAILED = "failed"
INTERRUPTED = "interrupted"

# Whose fault a failed run is.
VARIANT = "variant"
MACHINE = "machine"
# Releases before 0.3 did not record that. These are their words for a fault of the machines.
_OLD_MACHINE_FAULTS = (
    "the worker crashed or was lost",
    "the worker hung far past t_max, or was cut off",
    "the worker died",
    "the worker failed (",
    "Ray killed the worker",
    "cannot start ",
    "its supervisor died",
)
COUNTING_COLUMNS = ["status", "fault", "error"]


def counts(row: dict[str, Any]) -> bool:
    """Whether a run enters a comparison: it is done, or has failed by its variant's fault."""
    if row["status"] != FAILED:
        return row["status"] == DONE
    if row["fault"] is None:
        return not (row["error"] or "").startswith(_OLD_MACHINE_FAULTS)
    return row["fault"] == VARIANT


def run_id(instance: str, configuration: str, seed: int) -> str:
    return f"{instance}/{configuration}/{seed}"


def objective_columns(table: Any) -> list[str]:
    return [name for name in ("objective", EXACT_OBJECTIVE) if name in table.schema.names]


def objective_text(row: dict[str, Any]) -> str:
    return str(row.get(EXACT_OBJECTIVE, row["objective"]))


def objective_of(row: dict[str, Any]) -> Number:
    """A row's objective as an exact number, in either format version."""
    try:
        return exact(text) if (text := row.get(EXACT_OBJECTIVE)) else exact(row["objective"])
    except ValueError:
        raise InputError(f"The logs are damaged: {text!r} is no objective.") from None


def table_of(rows: list[dict[str, Any]], schema: pa.Schema) -> pa.Table:
    """A table of rows whose objectives are exact numbers."""
    if EXACT_OBJECTIVE in schema.names:
        rows = [
            row
            if (value := row.get("objective")) is None
            else row | {"objective": float(value), EXACT_OBJECTIVE: as_text(value)}
            for row in rows
        ]
    return pa.Table.from_pylist(rows, schema)
