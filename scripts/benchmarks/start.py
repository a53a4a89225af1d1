"""How long `solve` takes around its search, beside the last release. Two minutes.

python -m scripts.benchmarks.start
"""

import argparse
import os
import tempfile
from collections import defaultdict
from statistics import median

from scripts.benchmarks.measuring import (
    RELEASE,
    ROOT,
    checkout,
    measured,
    print_machine,
    print_table,
)

COMMAND = ["-m", "cnp_ray", "solve", "gen-WS250", "--max-iterations", "1"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--beside", default=RELEASE, metavar="COMMIT")
    options = parser.parse_args()
    print_machine()
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installation has its byte code
    times = defaultdict(list)
    for _ in range(3):
        for code in (checkout(options.beside), ROOT):
            with tempfile.TemporaryDirectory() as cache:
                os.environ["CNP_RAY_CACHE"] = cache
                for kind in ["first"] + 3 * ["later"]:
                    times[kind, code == ROOT].append(measured(*COMMAND, code=code).wall_s)
    rows = []
    for kind in ("first", "later"):
        before = median(times[kind, False])
        now = median(times[kind, True])
        rows.append([kind, f"{before:.2f}", f"{now:.2f}", f"{now / before:.2f}"])
    print_table(["`solve`, seconds", options.beside, "now", "ratio"], rows)


if __name__ == "__main__":
    main()
