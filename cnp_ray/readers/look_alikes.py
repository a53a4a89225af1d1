"""Finds node names that look alike. Names are exact, so a typing slip splits a node in two."""

import unicodedata
from collections.abc import Hashable

import numpy as np

from cnp_ray.readers.draft import Draft

_UNSEEN = str.maketrans("\xa0\u2007\u2009\u202f", "    ", "\u200b\u2060\ufeff")


def handle_look_alikes(draft: Draft) -> None:
    """Merge names that print the same, and tell the user of others that differ by little."""
    merge_same_print(draft)
    seen: dict[str, str] = {}
    for name in map(str, draft.labels):
        other = seen.setdefault(unicodedata.normalize("NFKC", name).casefold().rstrip("."), name)
        if other != name:
            draft.notes.append(f"kept similar names apart, such as {other!r} and {name!r}")
            return


def merge_same_print(draft: Draft) -> None:
    """Merge nodes whose names print the same: 2 and "2", or a space and a no-break space."""
    if all(isinstance(label, str) and label.isascii() for label in draft.labels):
        return
    index: dict[Hashable, int] = {}
    node = np.array([index.setdefault(_as_printed(label), len(index)) for label in draft.labels])
    if len(index) == len(node):
        return
    labels: dict[int, Hashable] = {}
    for number, label in zip(node.tolist(), draft.labels, strict=True):
        if (kept := labels.setdefault(number, label)) is not label:
            example = f"{kept!r} and {label!r}"
            if label == _as_printed(label) and isinstance(kept, str):
                labels[number] = label
    draft.labels = list(labels.values())
    draft.tails = node[np.asarray(draft.tails)]
    draft.heads = node[np.asarray(draft.heads)]
    draft.notes.append(f"merged names that print the same, such as {example}")


def as_read(name: str) -> str:
    """A name as it comes back from a text file that it was written to."""
    text = unicodedata.normalize("NFC", name).replace("\r\n", "\n").replace("\r", "\n")
    return text.translate(_UNSEEN).strip()


def _as_printed(label: Hashable) -> Hashable:
    if isinstance(label, int | np.integer) and not isinstance(label, bool):
        return str(label)
    return label.translate(_UNSEEN) if isinstance(label, str) else label
