"""Wraps an actor, so that its process imports the right cnp-ray, or says why it cannot.

This module is pickled by value, and so must import no other module of cnp-ray.
"""

import importlib
import os
import socket
import sys
from typing import Any

import ray

ray.cloudpickle.register_pickle_by_value(sys.modules[__name__])


def remote_class(actor: type) -> Any:
    """A Ray actor class with the public methods of `actor`, and `locate`.

    `actor` is constructed without arguments.
    """
    module = actor.__module__
    name = actor.__name__
    folders = [os.path.abspath(folder) for folder in sys.path]
    library = os.path.abspath(os.path.dirname(os.__file__))
    before_library = folders[: folders.index(library)] if library in folders else []
    first = [folder for folder in before_library if not folder.endswith(".zip")]
    added_by_ray = [os.getcwd(), os.path.dirname(os.path.realpath(sys.argv[0]))]

    def start(self: Any) -> None:
        # Ray puts the current folder first, whether or not the launcher looks there first.
        installed = [folder for folder in sys.path if folder and folder not in added_by_ray]
        sys.path[:] = dict.fromkeys([*first, *installed, *folders])
        self.error = None
        try:
            self.actor = getattr(importlib.import_module(module), name)()
        except Exception as error:
            self.error = f"{type(error).__name__}: {error}"

    def locate(self: Any) -> dict[str, Any]:
        node = ray.get_runtime_context().get_node_id()
        return {"node": node, "host": socket.gethostname(), "pid": os.getpid(), "error": self.error}

    def passing_on(method: str) -> Any:
        def call(self: Any, *arguments: Any) -> Any:
            return getattr(self.actor, method)(*arguments)

        call.__name__ = call.__qualname__ = method
        return call

    methods = {method: passing_on(method) for method in vars(actor) if method[0] != "_"}
    return ray.remote(type(name, (), methods | {"__init__": start, "locate": locate}))
