"""Jobs and machines from lists, NumPy arrays and data frames."""

import math
from decimal import Decimal
from numbers import Real
from typing import Any, Literal, TypedDict

import numpy as np

from prazo.language import Text
from prazo.model.errors import InputError, at, quote
from prazo.model.limits import check_size
from prazo.model.parts import Job, Machine, Setups, as_list, by_labels, setup_family

Layout = Literal["single", "line", "side-by-side"]


class JobColumns(TypedDict, total=False):
    """What may come with a table of times.

    `due`, `release`, `weight`, `family` and `names` have a value per job, and `machines` a name per column. `setups`
    is one table for all machines or a list with one for each. A table is a `Setups`, or a square matrix over the
    families in sorted order, or over the jobs if there are no families.
    """

    due: Any
    release: Any
    weight: Any
    family: Any
    names: Any
    machines: Any
    setups: Any


def parts_from_arrays(
    layout: Layout,
    times: Any,
    *,
    due: Any = None,
    release: Any = None,
    weight: Any = None,
    family: Any = None,
    names: Any = None,
    machines: Any = None,
    setups: Any = None,
) -> tuple[list[Machine], list[Job], dict[str, Setups]]:
    rows = [[time] if layout == "single" else as_list(time, Text("times")) for time in _values(times, Text("times"))]
    if not rows:
        raise InputError(at(Text("times"), Text("the list is empty")))
    check_size(jobs=len(rows), machines=len(rows[0]))
    job_names = _labels(names, getattr(times, "index", None), "J", len(rows), "names")
    machine_names = _labels(machines, getattr(times, "columns", None), "M", len(rows[0]), "machines")
    given = {"due": due, "release": release, "weight": weight, "family": family}
    # Like pandas itself, match a series to the table's rows by its labels.
    row_labels = [str(label) for label in times.index] if hasattr(times, "axes") else job_names
    columns = {
        key: _column(by_labels(values, row_labels), len(rows), key)
        for key, values in given.items()
        if values is not None
    }

    jobs = []
    for index, (name, row) in enumerate(zip(job_names, rows, strict=True)):
        row = _column(row, len(machine_names), Text("job {name}", name=quote(name)))
        used = {
            machine: time
            for machine, time in zip(machine_names, row, strict=True)
            if layout == "single" or not _is_zero(time)
        }
        operations = [{machine: time} for machine, time in used.items()] if layout == "line" else [used]
        details = {key: values[index] for key, values in columns.items()}
        if isinstance(details.get("family"), Real) and math.isfinite(details["family"]):
            details["family"] = str(details["family"])
        jobs.append(Job(name, operations, **details))

    families = job_names if family is None else _sorted_families(columns["family"], jobs)
    tables, table_names = _tables(setups, families, machine_names)
    return [Machine(name, setups=table) for name, table in zip(machine_names, table_names, strict=True)], jobs, tables


def _is_zero(time: object) -> bool:
    return isinstance(time, Real | Decimal) and not isinstance(time, bool) and time == 0


def _values(values: Any, place: Text) -> list[Any]:
    array = values.to_numpy() if hasattr(values, "to_numpy") else values
    is_ordinary = isinstance(array, np.ndarray) and array.dtype in (np.int64, np.float64)
    return as_list(array.tolist() if is_ordinary else array, place)


def _column(values: Any, count: int, place: Text | str) -> list[Any]:
    column = _values(values, Text("{place}", place=place))
    if len(column) != count:
        raise InputError(at(place, Text("found {found} values, expected {count}", found=len(column), count=count)))
    return column


def _labels(given: Any, of_frame: Any, prefix: str, count: int, key: str) -> list[str]:
    """Names as given, else a data frame's own labels unless it only counts its rows, else J1, J2…"""
    if given is None and hasattr(of_frame, "__len__") and list(of_frame) != list(range(count)):
        given = of_frame
    if given is None:
        return [f"{prefix}{number}" for number in range(1, count + 1)]
    return [str(label) for label in _column(given, count, key)]


def _sorted_families(column: list[Any], jobs: list[Job]) -> list[str]:
    try:
        return [str(family) for family in sorted(set(column))]
    except TypeError:
        return sorted({setup_family(job) for job in jobs})


def _tables(setups: Any, families: list[str], machines: list[str]) -> tuple[dict[str, Setups], list[str | None]]:
    if setups is None:
        return {}, [None] * len(machines)
    if isinstance(setups, Setups) or not _is_table(next(iter(_values(setups, Text("setups"))), 0)):
        return {"setups": _table(setups, families)}, ["setups"] * len(machines)
    each = zip(machines, _column(setups, len(machines), "setups"), strict=True)
    tables = {machine: _table(table, families) for machine, table in each if table is not None}
    return tables, [machine if machine in tables else None for machine in machines]


def _is_table(value: Any) -> bool:
    if value is None or isinstance(value, Setups) or hasattr(value, "columns"):
        return True
    return hasattr(value, "__len__") and len(value) > 0 and hasattr(next(iter(value)), "__len__")


def _table(table: Any, families: list[str]) -> Setups:
    if isinstance(table, Setups):
        return table
    if hasattr(table, "columns") and set(map(str, table.columns)) >= set(families):
        # A labelled matrix says its own order, which may not be the sorted one.
        return Setups([str(label) for label in table.columns], table)
    return Setups(families, table)
