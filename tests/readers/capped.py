"""Reads files in a process that has little memory to spare."""

import subprocess
import sys

import pytest

needs_a_memory_cap = pytest.mark.skipif(sys.platform != "linux", reason="needs RLIMIT_AS")

UNDER_A_MEMORY_CAP = """
import resource, sys
import psutil, pyarrow.compute, pyarrow.parquet
from cnp_ray import InputError, read_graph
cap = psutil.Process().memory_info().vms + 2**28
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
for path in sys.argv[1:]:
    try:
        read_graph(path)
    except InputError as error:
        print(error)
"""


def messages_under_a_memory_cap(folder):
    command = [sys.executable, "-c", UNDER_A_MEMORY_CAP, *sorted(folder.iterdir())]
    return subprocess.check_output(command, text=True, timeout=120).splitlines()
