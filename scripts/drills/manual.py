"""What the drills take from the manual, and their check that its clusters ask for a token."""

import re
import sys

from scripts.benchmarks.measuring import ROOT

_STRANGER = """
import sys
from cnp_ray.runner.hosting.cluster import cores_on_joining
sys.exit(cores_on_joining(*sys.argv[1:]) is not None)
"""


def recipes(heading: str) -> list[str]:
    """The shell code under a heading of docs/clusters.md."""
    manual = (ROOT / "docs/clusters.md").read_text(encoding="utf-8")
    section = manual.partition(f"\n## {heading}\n")[2].partition("\n## ")[0]
    return re.findall(r"(?s)```bash\n(.*?)```", section)


def strangers(address: str) -> list[list[str]]:
    """Commands that join without the token, and with a wrong one. They succeed if turned away."""
    return [
        ["env", "RAY_AUTH_TOKEN=wrong", sys.executable, "-c", _STRANGER, address, auth_mode]
        for auth_mode in ("disabled", "token")
    ]
