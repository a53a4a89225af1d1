"""Where downloads and machine code are kept between runs."""

import os
from pathlib import Path

import platformdirs


def cache_folder() -> Path:
    return Path(os.environ.get("CNP_RAY_CACHE") or platformdirs.user_cache_dir("cnp-ray"))
