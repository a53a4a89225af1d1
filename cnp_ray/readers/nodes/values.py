"""A cost or a weight for every node or link: from an attribute, the degrees, a file or Python."""

import os
from collections.abc import Hashable
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cnp_ray._support.errors import InputError, option, suggestion
from cnp_ray._support.exact import exact, shown
from cnp_ray._support.progress import Notify
from cnp_ray._support.text import counted
from cnp_ray.graph.elements import Elements
from cnp_ray.readers.containers.names import likely_value_tables
from cnp_ray.readers.nodes import columns, files
from cnp_ray.readers.nodes.headings import Heading, heading_of
from cnp_ray.readers.nodes.labels import Labels, Matches
from cnp_ray.readers.nodes.matchers import Matcher, matcher_for
from cnp_ray.readers.nodes.matching import Match, matched
from cnp_ray.readers.nodes.named import list_of_attributes
from cnp_ray.readers.nodes.numbers import BadValue, in_whole_units, read_numbers, to_decimal
from cnp_ray.readers.nodes.table import NodeTable
from cnp_ray.readers.places import split_spec
from cnp_ray.readers.tables.cells import as_mask


def read_values(
    elements: Elements,
    spec: Any,
    role: str,
    notify: Notify,
    default: Any = None,
    encoding: str | None = None,
) -> tuple[Any, int]:
    """Each element's value in whole multiples of 10**-places, and that number of places.

    `spec` is what the user gave, and `role` is what messages call the values. `default` is for
    elements without one, and `encoding` is that of the graph's file.
    """
    noun = elements.noun
    if isinstance(spec, str) and spec == "degree" and spec not in elements.attributes:
        if noun == "link":
            raise InputError(
                f"A link has no degree to be its {role}. {list_of_attributes(elements)}"
            )
        return np.diff(elements.graph.indptr).astype(np.int64), 0
    matcher = matcher_for(elements)
    known = matcher.known
    match, place, is_told = _located(elements, matcher, spec, role, encoding)
    table = match.table
    rows = match.rows
    nodes = match.nodes
    try:
        texts, unit = read_numbers(table.text(place, None).take(rows), table.delimiter_at(place))
        if (is_negative := as_mask(pc.match_substring_regex(texts, "^-.*[1-9]"))).any():
            at = int(is_negative.argmax())
            raise BadValue(f"is negative: {texts[at]}", at)
    except BadValue as cause:
        name = known.labels[nodes[cause.row]]
        raise table.error(f"the {role} of {noun} {name!r} {cause}.", rows[cause.row]) from None

    is_given = as_mask(texts.is_valid())
    count = np.count_nonzero(is_given)
    source = np.full(len(known), count)  # the default comes last
    source[nodes[is_given]] = np.arange(count)
    lacking = np.flatnonzero(source == count)
    if len(lacking) and (default is None or not is_given.any()):
        raise _missing(match, known, lacking, role, default)
    fallback = pa.array([] if default is None else [_default(default, role)], pa.large_string())
    units, places = in_whole_units(pa.concat_arrays([texts.drop_null(), fallback]))

    notes = [*match.notes, *table.notes]
    if len(lacking):
        notes.insert(0, f"gave the other {len(lacking):,} the default of {fallback[0]}")
    if is_told or notes:
        given = units[:count]
        ends = [shown(exact(int(end), places)) for end in (given.min(), given.max())]
        told = f"gave {counted(len(given), noun)} a {role}"
        if table.width > 1:
            told += f" from column {table.title(place)}"
        if match.label is not None:
            told += f" by the labels in column {table.title(match.label)}"
        told += f", from {ends[0]} to {ends[1]} {unit}".rstrip()
        notify(f"{table.origin}: {'; '.join([told, *notes])}.")
    return units[source], places


def _located(
    elements: Elements, matcher: Matcher, spec: Any, role: str, encoding: str | None
) -> tuple[Match, int, bool]:
    """The rows that `spec` gives, the column of their values, and whether the user must be told."""
    origin = f"The {role}s"
    known = matcher.known
    if isinstance(spec, str) and spec in elements.attributes:
        table = NodeTable.of_columns(f"The attribute {spec!r}", [], [elements.attributes[spec]])
        return matched(table, known, np.arange(len(known))), 0, True
    if isinstance(spec, str | os.PathLike):
        if (place := split_spec(str(spec))) is None:
            raise InputError(_nowhere(elements, str(spec), role))
        source, asked = files.opened(place, encoding, likely_value_tables)
        table = matcher.table_of(source, [asked or role])
        return *_in_table(table, matcher, role, asked), True
    if hasattr(spec, "columns"):
        return *_in_table(files.table_of_frame(spec, origin), matcher, role, None), True
    if hasattr(spec, "items"):
        return _in_mapping(spec, matcher, origin), 0, False
    if isinstance(spec, list | tuple | np.ndarray) and getattr(spec, "ndim", 1) == 1:
        return *_in_table(NodeTable.of_columns(origin, [], [spec]), matcher, role, None), False
    raise InputError(
        f"{role} must be a {known.noun} attribute, degree, a file, a mapping, a Series or a data "
        f"frame, not a {type(spec).__name__}."
    )


def _in_mapping(spec: Any, matcher: Matcher, origin: str) -> Match:
    items = list(spec.items())
    rows, found = matcher.find([key for key, _ in items])
    keys = [items[row][0] for row in rows]
    values = [items[row][1] for row in rows]
    return matched(NodeTable.of_columns(origin, [], [values]), matcher.known, found, keys)


def _in_table(
    table: NodeTable, matcher: Matcher, role: str, asked: str | None
) -> tuple[Match, int]:
    known = matcher.known
    if table.width == 1:
        return matched(table, known, _by_position(table, known, role)), 0
    value = columns.asked_column(table, asked) if asked else columns.headed_column(table, role)
    if value is None and role == "cost":
        value = columns.headed_column(table, "price")
    table, label = matcher.labelled(table, value)
    match = matched(table, known, label)
    return match, columns.value_column(table, label, match.rows, role) if value is None else value


def _by_position(table: NodeTable, known: Labels, role: str) -> Matches:
    if heading_of(table.name(0)) >= Heading.IDENTIFIER:
        raise table.error(f"there is no column of {role}s beside the labels.")
    if (nodes := known.in_order_of_numbers()) is None:
        raise table.error(
            f"the {known.noun}s are not numbered from 0 or 1, so each {role} needs its "
            f"{known.noun}'s label."
        )
    if (count := len(table.text(0, None))) != len(nodes):
        raise table.error(f"there are {count:,} values for {len(nodes):,} {known.noun}s.")
    return nodes


def _default(given: Any, role: str) -> str:
    try:
        return format(to_decimal(given), "f")
    except BadValue as cause:
        raise InputError(f"{option(f'default_{role}')} {cause}.") from None


def _missing(
    match: Match, known: Labels, lacking: Matches, role: str, default: Hashable | None
) -> InputError:
    if default is not None:
        return match.table.error(f"no {known.noun} has a {role}.")
    more = f", nor for {len(lacking) - 1:,} more" if len(lacking) > 1 else ""
    cause = f"there is no {role} for {known.noun} {known.labels[lacking[0]]!r}{more}."
    advice = f"{option(f'default_{role}')} gives such {known.noun}s one."
    advice += "".join(f" The reader {note}." for note in match.notes)
    row = next(iter(match.rows[match.nodes == lacking[0]]), None)
    return match.table.error(f"{cause} {advice}", row)


def _nowhere(elements: Elements, spec: str, role: str) -> str:
    known = list(elements.attributes)
    kinds = "no link attribute and no file"
    if elements.noun == "node":
        known.append("degree")
        kinds = "no node attribute, not degree, and no file"
    return (
        f"The {role} {spec!r} is {kinds}.{suggestion(spec, known)} {list_of_attributes(elements)}"
    )
