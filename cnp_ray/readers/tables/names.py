"""Turns an edge table's two columns of names into nodes."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cnp_ray.readers.draft import Draft
from cnp_ray.readers.look_alikes import handle_look_alikes
from cnp_ray.readers.tables.cells import PLACEHOLDERS, is_among

# How spreadsheets, numpy.savetxt and R write whole numbers: 12.0, 1.2e+01, 1e+05.
AS_FLOAT = r"(0|[1-9]\d{0,14})([.,]0+|(\.\d+)?[eE]\+\d\d)"


def draft_from_names(tails: Any, heads: Any) -> Draft:
    """The graph of two columns of names.

    Whole numbers are put in numerical order, and other names in their order of appearance.
    """
    if _are_plain_integers(tails) and _are_plain_integers(heads):
        ends = [np.asarray(column.cast(pa.int64())) for column in (tails, heads)]
        largest = max(int(end.max()) for end in ends)
        if largest < 8 * len(tails):
            is_used = np.zeros(largest + 1, bool)
            is_used[ends[0]] = is_used[ends[1]] = True
            ids = np.flatnonzero(is_used)
            index = np.cumsum(is_used, dtype=np.int32) - 1
            ends = [index[end] for end in ends]
        else:
            ids, inverse = np.unique(np.concatenate(ends), return_inverse=True)
            ends = np.split(inverse, 2)
        return Draft(list(map(str, ids.tolist())), ends[0], ends[1])
    encoded = pa.concat_arrays([tails, heads]).dictionary_encode()
    if (integers := _as_integers(encoded.dictionary)) is not None:
        names = integers.take(encoded.indices)
        draft = draft_from_names(names[: len(tails)], names[len(tails) :])
        draft.notes.append("read node numbers such as 12.0 as whole numbers")
        return draft
    indices = np.asarray(encoded.indices)
    draft = Draft(encoded.dictionary.to_pylist(), indices[: len(tails)], indices[len(tails) :])
    handle_look_alikes(draft)
    for place in np.flatnonzero(is_among(encoded.dictionary, PLACEHOLDERS))[:1].tolist():
        draft.notes.append(f"took {encoded.dictionary[place].as_py()!r} for a node's name")
    return draft


def _as_integers(names: Any) -> Any:
    if not pc.all(pc.match_substring_regex(names, rf"^(0|[1-9]\d{{0,14}}|{AS_FLOAT})$")).as_py():
        return None
    if pc.any(pc.match_substring(names, ",")).as_py():  # 1,000 is no 1
        return None
    values = np.asarray(names.cast(pa.float64()))
    if (values % 1).any() or values.max() > 2**53:
        return None
    return pa.array(values.astype(np.int64)).cast(names.type)


def _are_plain_integers(column: Any) -> bool:
    """Whether all names are integers without signs or leading zeros. 007 and 7 are two nodes."""
    if not pc.all(pc.ascii_is_decimal(column)).as_py():
        return False
    lengths = np.asarray(pc.binary_length(column))
    return bool(
        lengths.max() < 19 and (lengths[np.asarray(pc.starts_with(column, "0"))] == 1).all()
    )
