"""Which version of its variant each run counts as. Runs of different versions are never pooled."""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from cnp_ray._support.errors import InputError, suggestion
from cnp_ray.search.configuration import Configuration
from cnp_ray.search.naming import words_of
from cnp_ray.store.rows import DONE

Pooling = bool | str | Sequence[str] | None


class Version(NamedTuple):
    revision: int
    code: str | None


def pooled_labels(asked: Pooling, known: Collection[Configuration]) -> set[str]:
    """The labels whose code versions are to be pooled: all, or those of the listed variants."""
    if not asked:
        return set()
    labels = set()
    for word in ["all"] if asked is True else words_of(asked):
        found = {variant.label for variant in known if word in ("all", variant.label, variant.name)}
        if not found:
            hint = suggestion(word, [variant.label for variant in known])
            raise InputError(f"There is no variant {word!r} whose versions could be pooled.{hint}")
        labels |= found
    return labels


def assign_versions(
    rows: list[dict[str, Any]], configuration: Configuration, is_pooled: bool
) -> list[Version]:
    """Give each of one configuration's rows in one folder a "version". Returns these, oldest first.

    A run has no digest if its worker was lost, or if it is from before release 0.2. For a built-in
    variant the revision then vouches for it, and it joins the later runs of that revision.
    """
    recorded = [row for row in rows if row["code"] or row["status"] == DONE]
    versions = list(dict.fromkeys(Version(row["revision"], row["code"]) for row in recorded))
    for row in rows:
        codes = [version.code for version in versions if version.revision == row["revision"]]
        code = row["code"]
        if code is None and not configuration.foreign_code:
            code = next(filter(None, codes), None)
        elif code is None and row["status"] != DONE and codes:
            code = codes[-1]
        row["version"] = Version(row["revision"], None if is_pooled else code)
    return sorted(
        dict.fromkeys(row["version"] for row in rows), key=lambda version: version.revision
    )
