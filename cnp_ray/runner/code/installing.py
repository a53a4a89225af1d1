"""Makes the plug-ins of an experiment importable in one worker, and so in its fork servers."""

import hashlib
import os
import shutil
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from cnp_ray.runner.code.bundle import Bundle
from cnp_ray.runner.code.files import write_files


class PlugInCode:
    """The plug-ins' files in this process: the originals if they match the snapshot, else a copy.

    The originals are preferred because a plug-in may read other files that lie beside them.
    """

    def __init__(self, bundles: Sequence[Bundle], scratch_folder: Path) -> None:
        self._bundle = Bundle({name: f for bundle in bundles for name, f in bundle.files.items()})
        self._uses_originals = self._bundle.originals_are_unchanged()
        if self._uses_originals:
            files = self._bundle.files.items()
            roots = [Path(file.origin).parents[name.count("/")] for name, file in files]
        else:
            roots = [self._copy_in(scratch_folder)]
        sys.path[:0] = map(str, dict.fromkeys(roots))

    def _copy_in(self, folder: Path) -> Path:
        """The snapshot's files, in a folder that all this user's workers on the node share."""
        digest = hashlib.sha256(repr(sorted(self._bundle.files.items())).encode()).hexdigest()
        shared = folder / f"cnp-ray-code-{digest[:16]}"
        private = Path(tempfile.mkdtemp(dir=folder))
        write_files(self._bundle.files, private)
        try:
            return private.rename(shared)
        except OSError:  # another worker was first
            if os.name == "posix" and shared.lstat().st_uid != os.getuid():
                return private  # never run what another user may have put there
        shutil.rmtree(private, ignore_errors=True)
        return shared

    @property
    def is_outdated(self) -> bool:
        """Whether the files in use have been edited, so that a new import would get other code."""
        return self._uses_originals and not self._bundle.originals_are_unchanged()

    def has_any_of(self, modules: set[str]) -> bool:
        """Whether any of these modules is among the plug-ins' files."""
        paths = (name.partition(".")[0].removesuffix("/__init__") for name in self._bundle.files)
        return any(path.replace("/", ".") in modules for path in paths)
