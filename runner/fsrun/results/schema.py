"""The stored columns. docs/results.md explains them, and what may change."""

from typing import Any

import pyarrow as pa

FORMAT_VERSION = 3
VERSION_KEY = b"fsrun_format"
IDENTITY = ["fingerprint", "seed", "variant", "budget", "start_hash", "solver_hash"]

_TASK = {
    "instance": pa.string(),
    "fingerprint": pa.string(),
    "n": pa.int32(),
    "m": pa.int32(),
    "variant": pa.string(),
    "seed": pa.int64(),
    "budget": pa.string(),
    "start_hash": pa.string(),
    "solver_hash": pa.string(),
    "started_from": pa.string(),
    "problem": pa.string(),
}
_RESULT = {
    "objective": pa.string(),
    "shop": pa.string(),
    "value": pa.int64(),
    "value_decimals": pa.int32(),
    "start_value": pa.int64(),
    "cmax": pa.int64(),
    "permutation": pa.list_(pa.int32()),
    "job_order": pa.list_(pa.string()),
    "decimals": pa.int32(),
    "unit": pa.string(),
    "start_cmax": pa.int64(),
    "lower_bound": pa.int64(),
    "optimal": pa.bool_(),
    "target": pa.int64(),
    "lb_original": pa.int64(),
    "ub_original": pa.int64(),
    "o_lower": pa.int64(),
    "b_lower": pa.float64(),
    "o_upper": pa.int64(),
    "b_upper": pa.float64(),
    "ub_best": pa.int64(),
    "rpd": pa.float64(),
    "start_seconds": pa.float64(),
    "search_seconds": pa.float64(),
    "cpu_seconds": pa.float64(),
    "iterations": pa.int64(),
    "trace_seconds": pa.list_(pa.float64()),
    "trace_cmax": pa.list_(pa.int64()),
    "trace_value": pa.list_(pa.int64()),
}
_PROVENANCE = {
    "fsrun_version": pa.string(),
    "kernel_hash": pa.string(),
    "host": pa.string(),
    "cpu": pa.string(),
    "finished_at": pa.timestamp("us", tz="UTC"),
}

# What a part without these columns meant. Until format 3, every run was of the plain makespan.
_ADDED_IN_2 = {"solver_hash": None, "job_order": None, "decimals": 0}
_ADDED_IN_3 = {
    "problem": "makespan",
    "objective": "makespan",
    "shop": "plain",
    "unit": None,
    "target": None,
}
_DEFAULTS = _ADDED_IN_2 | _ADDED_IN_3
_STAND_INS = {
    "value": "cmax",
    "value_decimals": "decimals",
    "start_value": "start_cmax",
    "trace_value": "trace_cmax",
}


def _schema(columns: dict[str, Any]) -> pa.Schema:
    return pa.schema(columns, metadata={VERSION_KEY: str(FORMAT_VERSION)})


def columns_to_read(wanted: list[str], stored: list[str]) -> list[str]:
    """Those of a part from which `upgraded` makes the wanted ones."""
    return list(dict.fromkeys(_source_of(column, stored) for column in wanted))


def _source_of(column: str, stored: list[str]) -> str:
    return column if column in stored else _STAND_INS.get(column, column)


def upgraded(table: pa.Table, schema: pa.Schema, columns: list[str] | None = None) -> pa.Table:
    """Rows of any version, with today's columns."""
    wanted = pa.schema(map(schema.field, columns), schema.metadata) if columns else schema
    stored = table.column_names

    def filled(field: pa.Field) -> pa.Array | pa.ChunkedArray:
        source = _source_of(field.name, stored)
        if source not in stored and source in _DEFAULTS:
            return pa.repeat(pa.scalar(_DEFAULTS[source], field.type), table.num_rows)
        return table[source].cast(field.type)

    return pa.Table.from_arrays(list(map(filled, wanted)), schema=wanted)


RUNS = _schema(_TASK | _RESULT | _PROVENANCE)
FAILURES = _schema(_TASK | {"error": pa.string(), "traceback": pa.string()} | _PROVENANCE)

_STEPS = {"path": pa.list_(pa.int32()), "steps": pa.list_(pa.int32())}
_OPEN_PIECES = pa.list_(pa.struct(_STEPS | {"share": pa.float64()}))
_STINT = {
    "instance": pa.string(),
    "fingerprint": pa.string(),
    "tree": pa.int64(),
    "target": pa.int64(),
    "method": pa.string(),
    "pairs": pa.list_(pa.list_(pa.int32())),
    "taken": _OPEN_PIECES,
    "closed": pa.list_(pa.struct(_STEPS | {"nodes": pa.int64()})),
    "left": _OPEN_PIECES,
    "nodes": pa.int64(),
    "work": pa.float64(),
    "seconds": pa.float64(),
}
STINTS = _schema(_STINT | _PROVENANCE)
