"""Sets up .venv if need be, and runs a task in it. Needs only Python 3.11 or later.

python3 dev.py demo    a short benchmark on all 16 graphs, about two minutes
python3 dev.py setup   nothing but .venv, with the tools for development
python3 dev.py test    the tests; further arguments go to pytest
python3 dev.py quick   those that start no Ray and are not slow, in under two minutes
python3 dev.py lint    ruff on all code, mypy on the source
python3 dev.py docs    the manual and the API reference, as build/site/docs/index.html
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

TASKS = {
    "setup": [],
    "demo": [["cnp_ray", "launch", "--instances", "all", "--seeds", "1", "--t-max", "0.5"]],
    "test": [["pytest", "--numprocesses=3", "--dist=loadgroup"]],
    "quick": [["pytest", "--numprocesses=2", "-m", "not slow"]],
    "docs": [["sphinx", "-W", "--keep-going", "-E", "-q", "-c", "docs", ".", "build/site"]],
    "lint": [["ruff", "check"], ["ruff", "format", "--check"], ["mypy"]],
}


def run(*arguments: str) -> None:
    with subprocess.Popen([PYTHON, "-m", *arguments], cwd=ROOT) as process:
        while process.returncode is None:
            try:
                process.wait()
            except KeyboardInterrupt:
                continue  # the task got the Ctrl-C too, and stops in its own way
    if process.returncode:
        sys.exit(process.returncode)


def install(extras: str) -> None:
    digest = hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest()[:12]
    if (stamp := VENV / f"installed-{digest}{extras}").exists():
        return
    print(f"Installing cnp-ray into {VENV}", file=sys.stderr, flush=True)
    if not PYTHON.exists():
        venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
    run("pip", "install", "--quiet", "--prefer-binary", "--editable", f".{extras}")
    stamp.touch()


def main() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("cnp-ray needs Python 3.11 or later.")
    if len(sys.argv) < 2 or sys.argv[1] not in TASKS:
        sys.exit(__doc__)
    install("" if sys.argv[1] == "demo" else "[dev]")
    for command in TASKS[sys.argv[1]]:
        run(*command, *sys.argv[2:])


if __name__ == "__main__":
    main()
