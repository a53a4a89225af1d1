"""Splits a program's output into its solutions and its log."""

import re

LOG_BYTES = 256 * 1024  # of a longer log, the first and the last half of this are kept

_CLAIM = rb"objective[ \t=:]+[0-9]+(?:\.[0-9]*)?(?:[eE][+-]?[0-9]{1,3})?[ \t]*"
_SOLUTION = re.compile(rb"(?m)^[ \t]*solution((?:[ \t][ \t0-9-]*(?:%s)?)?)\r*\n" % _CLAIM)
_NEAR_MISS = re.compile(rb"(?mi)^[ \t]*solution\b.*[0-9].*")


class Log:
    """The beginning and the end of some output, in bounded memory."""

    def __init__(self) -> None:
        self.size = 0
        self.near_miss = ""  # the first line that was perhaps meant as a solution
        self._head = self._tail = b""

    def add(self, text: bytes) -> None:
        self.size += len(text)
        room = LOG_BYTES // 2 - len(self._head)
        self._head += text[:room]
        self._tail = (self._tail + text[room:])[-LOG_BYTES // 2 :]
        if not self.near_miss and (line := _NEAR_MISS.search(text)):
            self.near_miss = line[0][:60].decode(errors="replace").strip()

    def content(self) -> bytes:
        skipped = self.size - len(self._head) - len(self._tail)
        gap = f"\n[{skipped:,} bytes left out]\n".encode() if skipped else b""
        return self._head + gap + self._tail

    def last_line(self) -> str:
        lines = self.content()[-2000:].decode(errors="replace").strip().splitlines()
        return lines[-1][:200] if lines else ""


class SolutionLines:
    """Takes the lines `solution 3 17 42` out of standard output. The rest goes to the log."""

    def __init__(self, log: Log, longest: int) -> None:
        self._log = log
        self._longest = longest
        self._unfinished = b""

    def feed(self, chunk: bytes) -> list[bytes]:
        """What follows the word `solution` in each such line that this chunk completes."""
        lines, line_end, self._unfinished = (self._unfinished + chunk).rpartition(b"\n")
        pieces = _SOLUTION.split(lines + line_end)
        self._log.add(b"".join(pieces[::2]))
        if len(self._unfinished) > self._longest:
            self._log.add(self._unfinished)
            self._unfinished = b"..."  # so that its rest cannot pass for a line
        return pieces[1::2]

    def finish(self, was_cut_off: bool) -> list[bytes]:
        """A last line without its line end counts, unless the program was ended in mid-line."""
        if was_cut_off or not self._unfinished:
            self._log.add(b"" if self._unfinished.startswith(b"solution") else self._unfinished)
            return []
        return self.feed(b"\n")


def nodes_and_claim(solution: bytes) -> tuple[list[bytes], str | None]:
    """The numbers in a solution's line, and the objective if the program gives one."""
    nodes, _, claim = solution.partition(b"objective")
    return nodes.split(), claim.strip(b" \t=:").decode() or None
