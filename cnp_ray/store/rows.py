"""What the rows of an experiment's tables share: run ids, statuses and exact objectives."""

from typing import Any

import pyarrow as pa

from cnp_ray._support.errors import InputError
from cnp_ray._support.exact import Number, as_text, exact
from cnp_ray.store.layout import EXACT_OBJECTIVE

DONE = "done"
FAILED = "failed"
INTERRUPTED = "interrupted"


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
