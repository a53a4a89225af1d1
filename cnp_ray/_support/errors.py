"""The exception for a user's mistake, and how its messages name options and commands.

The same checks serve the command line and Python, so a message must not spell an option itself.
`option("max_component")` gives `--max-component` to the one and the keyword to the other.
"""

import contextlib
import difflib
from collections.abc import Iterable, Iterator

# In Python only `read_graph` takes these, whichever function raised the error.
READING_OPTIONS = (
    *("nodes", "add_edges", "format", "columns", "header", "encoding"),
    *("skip_incomplete", "skip_zones", "sheet", "member"),
)
_FLAGS = {"protected": "protect"}  # where a flag is not its keyword with dashes

_on_command_line = False


class InputError(ValueError):
    """Bad input: a file, an option or a combination of options that cannot be used.

    The message names the cause, and is fit to show without a traceback.

    Examples
    --------
    >>> import cnp_ray
    >>> try:
    ...     cnp_ray.solve([("a", "b")], k=3)
    ... except cnp_ray.InputError as error:
    ...     print(error)
    k = 3 is more than the 2 nodes of the graph.
    """


@contextlib.contextmanager
def command_line(is_on: bool = True) -> Iterator[None]:
    """Within this block, messages name flags and commands, not keywords and functions."""
    global _on_command_line
    before = _on_command_line
    _on_command_line = is_on
    try:
        yield
    finally:
        _on_command_line = before


def is_on_command_line() -> bool:
    return _on_command_line


def flag(name: str) -> str:
    """The command-line flag of a Python keyword."""
    return f"--{_FLAGS.get(name, name).replace('_', '-')}"


def option(name: str, value: object = None) -> str:
    """An option as this user would type it, with an example value if one is given."""
    if not _on_command_line:
        if name not in READING_OPTIONS:
            return f"`{name}`" if value is None else f"{name}={value!r}"
        return f"read_graph's `{name}`" if value is None else f"read_graph(..., {name}={value!r})"
    if value is False:
        return flag(f"no_{name}")
    return flag(name) if value is None or value is True else f"{flag(name)} {value}"


def command(name: str) -> str:
    """A command such as `cnp-ray rank`, or in Python the function of the same name."""
    return f"`cnp-ray {name}`" if _on_command_line else f"cnp_ray.{name}"


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence offering the known word closest to a mistyped one. Empty if none is close."""
    by_lower_case = {name.lower(): name for name in known}
    close = difflib.get_close_matches(word.lower(), by_lower_case, n=1)
    return f" Did you mean {by_lower_case[close[0]]}?" if close else ""
