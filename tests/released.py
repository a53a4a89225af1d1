"""The public interface of the cnp-ray that Python finds, as lines of text.

`released.txt` has the lines of all releases. After a release, add its own:

    python tests/released.py | LC_ALL=C sort -u -o tests/released.txt - tests/released.txt
"""

import inspect

import typer

import cnp_ray
from cnp_ray.cli import app


def interface():
    for name in cnp_ray.__all__:
        public = getattr(cnp_ray, name)
        yield name
        if inspect.isfunction(public):
            yield from arguments(name, public)
        elif inspect.isclass(public) and not issubclass(public, Exception):
            yield from members(name, public)
    yield from flags("cnp-ray", typer.main.get_command(app))


def members(name, public):
    yield from arguments(name, public)
    for member in {*dir(public), *getattr(public, "__dataclass_fields__", ())}:
        if not member.startswith("_"):
            yield f"{name}.{member}"
            if inspect.isfunction(method := getattr(public, member, None)):
                yield from arguments(f"{name}.{member}", method)


def arguments(name, function):
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.name.startswith("_") or parameter.name in ("self", "args", "kwargs"):
            continue
        yield f"{name}({parameter.name})"
        if parameter.kind is parameter.POSITIONAL_OR_KEYWORD:
            yield f"{name}({parameter.name}) at {place}"
        if parameter.default is not parameter.empty:
            yield f"{name}({parameter.name}) is optional"


def flags(name, command):
    yield name
    for parameter in command.params:
        names = [*parameter.opts, *parameter.secondary_opts]
        yield from (f"{name} {flag}" for flag in names if flag.startswith("-"))
    for word, below in getattr(command, "commands", {}).items():
        yield from flags(f"{name} {word}", below)


if __name__ == "__main__":
    print(*interface(), sep="\n")
