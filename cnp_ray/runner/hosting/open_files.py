"""The limit on open files, which Ray's head runs into at about two for each worker."""

import contextlib
import sys

import psutil

FILES_PER_WORKER = 2
OTHER_FILES = 64


def raise_open_files_limit() -> None:
    """Raise this process's soft limit to its hard one. An embedded Ray inherits that."""
    if sys.platform != "win32":
        import resource

        hard = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (hard, hard))


def open_files_warning(workers: int, is_cluster: bool) -> str | None:
    """A warning if this many workers would run out of files, as far as this machine can tell."""
    if sys.platform == "win32":
        return None
    import resource

    limits = [resource.getrlimit(resource.RLIMIT_NOFILE)[1]]
    # The cluster's head has the limit of the shell that started it.
    for process in psutil.process_iter(["name"]) if is_cluster and sys.platform == "linux" else []:
        if process.info["name"] == "gcs_server":
            with contextlib.suppress(psutil.Error):
                limits.append(process.rlimit(resource.RLIMIT_NOFILE)[0])
    limit = min((files for files in limits if files != resource.RLIM_INFINITY), default=None)
    if limit is None or limit >= FILES_PER_WORKER * workers + OTHER_FILES:
        return None
    place = "on every node before `ray start`, and before launching" if is_cluster else "first"
    return (
        f"Ray may open only {limit} files here, which is too few for {workers} workers. "
        f"Run `ulimit -n 65536` {place}."
    )
