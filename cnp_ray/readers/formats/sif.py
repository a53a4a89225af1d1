"""Cytoscape's SIF: `node type node [node ...]`, or a lone node. Tabs, if any, separate."""

from cnp_ray._support.errors import option
from cnp_ray._support.text import counted
from cnp_ray.readers.draft import Draft
from cnp_ray.readers.look_alikes import handle_look_alikes
from cnp_ray.readers.source import Source

EXTENSIONS: tuple[str, ...] = ("sif",)

_STANDARD_TYPES = {"pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp"}


def recognises(source: Source) -> bool:
    if source.options.columns:
        return False
    if source.extension in EXTENSIONS:
        return True
    rows = [words for line in source.head_content() if len(words := line.split()) > 1]
    return bool(rows) and all(len(words) > 2 and words[1] in _STANDARD_TYPES for words in rows)


def read(source: Source) -> Draft:
    separator = "\t" if b"\t" in source.data else None
    draft = Draft()
    index: dict[str, int] = {}
    incomplete = []
    for number, line in source.lines():
        if line.startswith("# "):
            continue
        cells = list(map(_unquoted, line.split(separator)))
        words = [word for word in cells if word] or [line]
        if len(words) == 2 and cells[1:] == ["", words[1]]:  # only the type is missing
            words = cells
        if len(words) == 2:
            incomplete.append(number)
            continue
        if not index and [word.lower() for word in words[::2]] == ["source", "target"]:
            draft.notes.append("skipped the header")
            continue
        node = index.setdefault(words[0], len(index))
        for word in words[2:]:
            draft.add_edge(node, index.setdefault(word, len(index)))
    if incomplete:
        lines = counted(len(incomplete), "incomplete line")
        if not source.options.skip_incomplete:
            skip = option("skip_incomplete", True)
            cause = f"expected `node type node`, or a lone node. {skip} drops the {lines}."
            raise source.error(cause, incomplete[0])
        draft.notes.append(f"skipped {lines}")
    draft.labels = list(index)
    handle_look_alikes(draft)
    return draft


def _unquoted(word: str) -> str:
    word = word.strip()
    return word[1:-1] if len(word) > 1 and word[0] == word[-1] == '"' else word
