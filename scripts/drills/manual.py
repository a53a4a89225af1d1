"""What the drills take from the manual, and their check that its clusters ask for a token."""

import re
import sys

from scripts.benchmarks.measuring import ROOT

_STRANGER = """
import os, sys, ray
try:
    ray.init(address=sys.argv[1], logging_level="ERROR")
except Exception as error:
    os._exit(0 if "authentication" in f"{type(error).__name__} {error}".lower() else 2)
os._exit(1)
"""


def recipes(heading: str) -> list[str]:
    """The shell code under a heading of docs/clusters.md."""
    manual = (ROOT / "docs/clusters.md").read_text(encoding="utf-8")
    section = manual.partition(f"\n## {heading}\n")[2].partition("\n## ")[0]
    return re.findall(r"(?s)```bash\n(.*?)```", section)


def strangers(address: str) -> list[list[str]]:
    """Commands that join without the token, and with a wrong one. They succeed if turned away."""
    join = [sys.executable, "-c", _STRANGER, address]
    return [
        ["env", "RAY_AUTH_MODE=disabled", *join],
        ["env", "RAY_AUTH_MODE=token", "RAY_AUTH_TOKEN=wrong", *join],
    ]
