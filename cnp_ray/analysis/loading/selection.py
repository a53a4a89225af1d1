"""Choosing and renaming a report's variants and instances by the names that a user gives."""

import fnmatch
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import TypeVar

from cnp_ray._support.errors import InputError, suggestion

Names = str | Sequence[str] | None
Renaming = Mapping[str, str] | Sequence[str] | None  # from the command line, texts like OLD=NEW
Key = TypeVar("Key")

_COMMA_OUTSIDE_PARENTHESES = re.compile(r",(?![^(]*\))")


def chosen(asked: Names, aliases: Mapping[Key, Sequence[str]], noun: str) -> list[Key]:
    """The keys that these names or wildcards stand for, in the order of the names.

    `aliases` has each key's names, starting with the one that reports show. None chooses all.
    """
    if asked is None:
        return list(aliases)
    known = [name for names in aliases.values() for name in names]
    if isinstance(asked, str):
        words = map(str.strip, _COMMA_OUTSIDE_PARENTHESES.split(asked))
        asked = [asked] if asked in known else list(words)
    if not isinstance(asked, Sequence) or not asked:
        raise InputError(f"Choose {noun}s by a list of their names, not {asked!r}.")
    keys = []
    for word in map(str, asked):
        matches = {word} if word in known else {n for n in known if fnmatch.fnmatchcase(n, word)}
        if not matches:
            raise InputError(f"There is no {noun} {word!r} in the report.{_hint(word, known)}")
        keys += [key for key, names in aliases.items() if matches.intersection(names)]
    return list(dict.fromkeys(keys))


def new_names(asked: Renaming, known: Sequence[str]) -> dict[str, str]:
    """The new name for each old one, all of which must be `known`."""
    if isinstance(asked, Mapping):
        pairs = [(str(old), str(new)) for old, new in asked.items()]
    else:
        texts = [asked] if isinstance(asked, str) else asked or []
        pairs = [_split(str(text), known) for text in texts]
    for old, new in pairs:
        if old not in known:
            raise InputError(f"There is no {old!r} in the report to rename.{_hint(old, known)}")
        if not new.strip():
            raise InputError(f"The new name of {old} is empty.")
    return dict(pairs)


def _split(text: str, known: Sequence[str]) -> tuple[str, str]:
    """OLD=NEW as a pair. A name may itself hold `=`, so the longest known one is taken."""
    old = max((name for name in known if text.startswith(f"{name}=")), key=len, default=None)
    if old is None and "=" not in text:
        raise InputError(f"A renaming must be like OLD=NEW, not {text!r}.")
    old = text.rpartition("=")[0] if old is None else old
    return old, text[len(old) + 1 :]


def renamed(aliases: Mapping[Key, Sequence[str]], new: Mapping[str, str]) -> dict[Key, str]:
    """Each key's name to show. A new name for its first part keeps the rest, such as `+power=3`."""
    names = {}
    for key, (shown, *others) in aliases.items():
        old = next((name for name in (shown, *others) if name in new), None)
        rest = shown[len(old) :] if old and shown.startswith(old) else ""
        names[key] = shown if old is None else new[old] + rest
    if new and (twice := [name for name, uses in Counter(names.values()).items() if uses > 1]):
        raise InputError(
            f"After renaming, two would be called {twice[0]!r}. That would not pool them."
        )
    return names


def _hint(word: str, known: Sequence[str]) -> str:
    distinct = list(dict.fromkeys(known))
    more = " and others" if distinct[8:] else ""
    return suggestion(word, distinct) or f" It has {', '.join(distinct[:8])}{more}."
