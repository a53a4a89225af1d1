"""Help that lists a command's options under headings."""

from typing import Any

from typer.core import TyperCommand

_HEADINGS = {
    "The question": "k budget max_component cost weight hops measure protect",
    "The search": "t_max prove max_iterations seed start variant workers cooperate address",
    "The answer": "as_json is_whole outputs plot",
    "Reading the graph": "format columns header encoding skip_incomplete sheet member",
}


class GroupedHelp(TyperCommand):
    def format_options(self, ctx: Any, formatter: Any) -> None:
        left = {parameter.name: parameter for parameter in self.get_params(ctx)}
        groups = {"Arguments": [left.pop("graph")]}
        for heading, names in _HEADINGS.items():
            groups[heading] = [left.pop(name) for name in names.split() if name in left]
        for heading, parameters in (groups | {"Other": list(left.values())}).items():
            with formatter.section(heading):
                formatter.write_dl([parameter.get_help_record(ctx) for parameter in parameters])
