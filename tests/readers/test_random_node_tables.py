"""Random tables of nodes, in many spellings, are read rightly or refused, and never misread."""

import csv
import random
from decimal import Decimal

import networkx as nx
import pytest

import cnp_ray
from cnp_ray.graph.elements import NodeElements
from cnp_ray.problems.node_values import NodeValues
from cnp_ray.readers.nodes.lists import read_node_list
from cnp_ray.readers.nodes.values import read_values

NAMINGS = [str, lambda v: str(v + 1), "{:04}".format, "Old Mill {}".format, "J-{}".format]
AFFIXES = ["{}", "{}", "${}", "£{}", "{} €", "EUR {}", "{}%", "{} MW"]
# The delimiter, the decimal mark, and the mark for thousands.
LOCALES = [",. ", ",.,", ",.", ";,.", ";,", ";, ", ";.'", "\t.,", "\t.", "\t,", "|."]
ROW_NUMBERS = ["", "No", "#", "id", "index", "OBJECTID"]
EXTRAS = {
    "region": lambda draw: draw.choice(["North", "South East"]),
    "lat": lambda draw: f"{draw.uniform(40, 60):.4f}",
    "built": lambda draw: f"20{draw.randint(10, 24)}-01-0{draw.randint(1, 9)}",
    "zone": lambda draw: draw.randint(1, 3),
    "age": lambda draw: draw.randint(1, 40),
    "note": lambda draw: draw.choice(["", "see p. 4, top"]),
}


def written(path, draw, delimiter, labels, others, columns):
    """Write a row for each of `labels` and `others`, among further columns and rows."""
    rows = [*labels, *others]
    heading = draw.choice(["node", "bus", "Site", "station_id", "Ort"])
    table = {heading: rows, **columns}
    table |= {
        n: [EXTRAS[n](draw) for _ in rows] for n in draw.sample([*EXTRAS], draw.randint(0, 2))
    }
    order = draw.sample(range(len(rows)), len(rows)) if draw.random() < 0.7 else range(len(rows))
    names = draw.sample([*table], len(table)) if draw.random() < 0.3 else [*table]
    lines = [names, *([table[name][row] for name in names] for row in order)]
    if draw.random() < 0.4:
        first, title = draw.randint(0, 1), draw.choice(ROW_NUMBERS)
        lines = [[first + at - 1 if at else title, *line] for at, line in enumerate(lines)]
    if columns and draw.random() < 0.2:
        lines.insert(1, ["[unit]" if name in columns else "" for name in lines[0]])
    if draw.random() < 0.2:
        lines[:0] = [["Our sites"], []]
    with path.open("w", newline="", encoding=draw.choice(["utf-8", "utf-8-sig"])) as file:
        csv.writer(file, delimiter=delimiter).writerows(lines)
    return str(path)


def network(draw):
    name, count = draw.choice(NAMINGS), draw.randint(6, 60)
    labels = [name(v) for v in range(count)]
    others = [name(v) for v in range(count, count + draw.choice([0, 0, 3, 80]))]
    return cnp_ray.read_graph(nx.path_graph(labels)), labels, others


def spelled(value, locale, affix):
    text = format(value, ",f" if locale[2:] else "f")
    return affix.format(text.translate({ord("."): locale[1], ord(","): locale[2:]}))


def values_outcome(folder, seed):
    draw = random.Random(seed)
    (graph, labels, others), locale = network(draw), draw.choice(LOCALES)
    given = draw.sample(labels, len(labels) // 2) if draw.random() < 0.3 else labels
    most, places, affix = draw.choice([9, 5000, 10**7]), draw.randint(0, 3), draw.choice(AFFIXES)
    values = [Decimal(draw.randint(0, most * 10**places)).scaleb(-places) for _ in given + others]
    heading = draw.choice(["cost", "Cost (total)", "Price", "Wert"])
    column = {heading: [spelled(value, locale, affix) for value in values]}
    spec = written(folder / "costs.csv", draw, locale[0], given, others, column)
    spec += draw.choice(["", f":{heading}"])
    try:
        found = read_values(NodeElements(graph), spec, "cost", len, None if given is labels else 1)
    except cnp_ray.InputError:
        return "refused"
    expected = dict.fromkeys(labels, 1) | dict(zip(given, values, strict=False))
    assert list(map(Decimal, NodeValues.of_units(*found).texts())) == [*expected.values()], seed
    return "read"


def list_outcome(folder, seed):
    draw = random.Random(seed)
    graph, labels, _ = network(draw)
    listed = draw.sample(labels, draw.randint(3, 6))
    spec = written(folder / "listed.csv", draw, draw.choice(",;\t"), listed, [], {})
    try:
        found = read_node_list(spec).labels(NodeElements(graph), len)
    except cnp_ray.InputError:
        return "refused"
    if not set(found) <= set(labels):
        return "refused"  # by whoever uses the list
    assert sorted(found) == sorted(listed), seed
    return "read"


@pytest.mark.parametrize("outcome", [values_outcome, list_outcome])
@pytest.mark.slow
def test_most_tables_are_read_and_none_is_misread(outcome, tmp_path):
    outcomes = [outcome(tmp_path, seed) for seed in range(300)]
    assert outcomes.count("read") > 0.8 * len(outcomes)
