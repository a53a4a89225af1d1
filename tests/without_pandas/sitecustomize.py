"""Hides pandas from a command under test, as a plain installation of cnp-ray lacks it.

Arrow would import it in every process, which is a large part of a short launch.
"""

from importlib.machinery import PathFinder

_find_spec = PathFinder.find_spec
PathFinder.find_spec = lambda name, *rest: None if name == "pandas" else _find_spec(name, *rest)
