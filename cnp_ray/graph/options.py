"""What a user may say about how a graph is to be read."""

from dataclasses import dataclass

SKIP_ADVICE = "--skip-incomplete drops"


@dataclass(frozen=True)
class ReadOptions:
    columns: tuple[str, str] | None = None
    header: bool | None = None
    encoding: str | None = None
    skip_incomplete: bool = False
    sheet: str | None = None
    member: str | None = None
    keeps_edges: bool = False  # as the file has them, to write them out again
