"""Which columns of a table are taken for the edges."""

import csv
import itertools
import random

import networkx as nx
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cnp_ray import InputError, read_graph

TELLING = [
    ("source", "target"),
    ("bus0", "bus1"),
    ("from_stop", "to_stop"),
    ("Official Symbol A", "Official Symbol B"),
    ("u", "v"),
    ("FromNodeId", "ToNodeId"),
    ("start_station", "end_station"),
]
EXTRAS = {
    "no": lambda draw, rows: list(range(first := draw.randint(0, 1), first + rows)),
    "t": lambda draw, rows: list(
        itertools.accumulate(
            [draw.choice([500, 1_700_000_000]), *draw.choices([0, 20, 40], k=rows - 1)]
        )
    ),
    "mark": lambda draw, rows: [draw.choice(["D", 1, 0])] * rows,
    "km": lambda draw, rows: [round(draw.uniform(0, 9), 2) for _ in range(rows)],
    "lanes": lambda draw, rows: draw.choices(range(1, draw.choice([4, 10])), k=rows),
    "mode": lambda draw, rows: draw.choices(["road", "rail", "air"], k=rows),
}
NAMINGS = [str, lambda v: str(v + 1), lambda v: str(1000 + 7 * v), "n{}".format]


def pairs(edges):
    return {frozenset(edge) for edge in edges}


def edges_read(source, **options):
    graph = read_graph(source, **options)
    return pairs((graph.labels[u], graph.labels[v]) for u, v in graph.edges())


def saved(tmp_path, columns, has_header, delimiter=","):
    with (path := tmp_path / "table.txt").open("w", newline="") as file:
        rows = [list(columns)] * has_header + list(zip(*columns.values(), strict=True))
        csv.writer(file, delimiter=delimiter).writerows(rows)
    return path


def table_of(draw, graph, titles, is_shuffled=True):
    """The edges, and columns that hold them among others."""
    name, edges = draw.choice(NAMINGS), list(graph.edges)
    if draw.random() < 0.5:
        edges = [edge[:: draw.choice([1, -1])] for edge in draw.sample(edges, len(edges))]
    edges = [(name(u), name(v)) for u, v in edges]
    columns = [*zip(titles, map(list, zip(*edges, strict=True)), strict=True)]
    columns += [
        (t, EXTRAS[t](draw, len(edges))) for t in draw.sample([*EXTRAS], draw.randint(1, 4))
    ]
    return edges, dict(draw.sample(columns, len(columns)) if is_shuffled else columns)


def random_graph(draw, fewest_nodes):
    nodes = draw.randint(fewest_nodes, 80)
    return nx.gnm_random_graph(nodes, draw.randint(nodes, 3 * nodes), draw.randrange(2**32))


@pytest.mark.slow
def test_a_table_is_read_rightly_or_refused(tmp_path):
    for seed in [22589, *range(300)]:  # the first has a column of classes between its endpoints
        check_table(tmp_path, seed, seed % 2 == 0, ",\t "[seed % 3])


def check_table(tmp_path, seed, has_header, delimiter):
    draw = random.Random(seed)
    edges, columns = table_of(draw, random_graph(draw, 15), ("here", "there"))
    try:
        read = edges_read(saved(tmp_path, columns, has_header, delimiter))
        # As the docs say, a row counter beside a sorted column is also a valid list of a tree.
        assert read == pairs(edges) or (
            not has_header and nx.is_tree(nx.Graph([*map(tuple, read)]))
        )
    except InputError as error:
        assert "cannot tell" in str(error)
        if "most likely" in str(error):
            advice = str(error).split("'")[-2]
            assert edges_read(tmp_path / "table.txt", columns=advice) == pairs(edges)


@pytest.mark.slow
def test_few_tables_are_refused(tmp_path):
    draw, refused = random.Random(0), 0
    for _ in range(100):
        try:
            read_graph(saved(tmp_path, table_of(draw, random_graph(draw, 15), "pq")[1], False))
        except InputError:
            refused += 1
    assert refused <= 10


SHAPES = {
    "path": nx.path_graph(30),
    "ring": nx.cycle_graph(30),
    "star": nx.star_graph(30),
    "binary tree": nx.balanced_tree(2, 4),
    "grown tree": nx.barabasi_albert_graph(40, 1, seed=1),
    "grid": nx.convert_node_labels_to_integers(nx.grid_2d_graph(5, 6)),
    "two modes": nx.bipartite.gnmk_random_graph(20, 30, 70, seed=1),
    "one edge": nx.path_graph(2),
}


@settings(max_examples=200)
@given(st.integers(0, 2**32), st.sampled_from(TELLING), st.sampled_from([None, *SHAPES]))
@pytest.mark.slow
def test_telling_headers_are_always_read(tmp_path, seed, titles, shape):
    draw = random.Random(seed)
    edges, columns = table_of(draw, SHAPES[shape] if shape else random_graph(draw, 3), titles)
    assert edges_read(saved(tmp_path, columns, True)) == pairs(edges)
    assert edges_read(pd.DataFrame(columns)) == pairs(edges)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("extra", EXTRAS)
@pytest.mark.slow
def test_ordinary_lists_need_no_help(tmp_path, shape, extra):
    for name, flip in itertools.product(NAMINGS, (1, -1)):
        edges = [(name(u), name(v))[::flip] for u, v in SHAPES[shape].edges]
        columns = dict(enumerate(zip(*edges, strict=True)))
        columns[2] = EXTRAS[extra](random.Random(0), len(edges))
        try:
            assert edges_read(saved(tmp_path, columns, False, " ")) == pairs(edges)
        except InputError:  # the counter and the children make a path
            assert extra == "no" and shape in ("star", "binary tree") and name(0) == "1"


KARATE = [(str(u), str(v)) for u, v in nx.karate_club_graph().edges]
U, V = (list(column) for column in zip(*KARATE, strict=True))
HALVES = [[int(v) % 2 for v in column] for column in (U, V)]
HOURS = [[1_700_000_000 + 3600 * (row + late) for row in range(len(U))] for late in (0, 1)]
LAYOUTS = {
    "times in pairs": {"start_time": HOURS[0], "end_time": HOURS[1], "start_id": U, "end_id": V},
    "zones in pairs": {"from_zone": HALVES[0], "to_zone": HALVES[1], "from_x": U, "to_x": V},
    "answers in pairs": {"buyer": U, "seller": V, "q1": HALVES[0], "q2": HALVES[1]},
    "classes of a contact list": {"t": HOURS[0], "i": U, "j": V, "Ci": HALVES[0], "Cj": HALVES[1]},
    "source of the data": {"factor": U, "Target": V, "Source": ["paper"] * len(U)},
    "columns in a series": {"V1": HOURS[0], "V2": U, "V3": V},
    "ids and names": {
        "id1": U,
        "id2": V,
        "name1": [f"x{u}" for u in U],
        "name2": [f"x{v}" for v in V],
    },
    "names with gaps": {"Gene A": U, "Gene B": V}
    | {
        f"Alias Gene {side}": ["-" if int(v) % 5 == 0 else f"x{v}" for v in ends]
        for side, ends in zip("AB", (U, V), strict=True)
    },
    "far right": {f"c{place}": HOURS[0] for place in range(60)} | {"from": U, "to": V},
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_names_alone_do_not_decide(tmp_path, layout):
    assert edges_read(saved(tmp_path, LAYOUTS[layout], True)) == pairs(KARATE)


def test_a_contact_list_that_repeats_its_edges(tmp_path):
    contacts = random.Random(0).choices(KARATE, k=5000)
    columns = {"t": [20 * (row // 3) for row in range(len(contacts))]}
    columns |= dict(enumerate(zip(*contacts, strict=True)))
    assert edges_read(saved(tmp_path, columns, False, "\t")) == pairs(KARATE)
    columns |= {2 + end: [f"{int(v) % 7}A" for v in columns[end]] for end in (0, 1)}
    assert edges_read(saved(tmp_path, columns, False, "\t")) == pairs(KARATE)


def test_the_columns_are_named_in_the_notice(tmp_path):
    columns = {"when": HOURS[0], "bus0": U, "bus1": V}
    assert "columns 'bus0' and 'bus1'" in read_graph(saved(tmp_path, columns, True)).notice
    assert "columns 2 and 3" in read_graph(saved(tmp_path, columns, False)).notice
    assert not read_graph(saved(tmp_path, {"bus0": U, "bus1": V}, True)).notice


def test_a_refusal_shows_the_columns_and_guesses_nothing(tmp_path):
    draw = random.Random(0)
    triples = [draw.sample(range(30), 3) for _ in range(100)]
    columns = dict(zip(["ann", "bob", "cy"], zip(*triples, strict=True), strict=True))
    path = saved(tmp_path, {"when": range(100)} | columns, True)
    with pytest.raises(
        InputError, match=f"line 2: .*1 'when': '0', 2 'ann': '{triples[0][0]}'"
    ) as e:
        read_graph(path)
    assert str(e.value).endswith("with read_graph's `columns`.")
    assert edges_read(path, columns="ann,cy") == pairs((str(a), str(c)) for a, _, c in triples)


@pytest.mark.parametrize(
    "text",
    [
        "from,to,w\n1,2,5\n,3,5\n2,3,5\n4,,5\n3,4,5\n",
        "from,to\n1,2\n#N/A,3\n2,3\n9\n3,4\n",
        '"","V1","V2"\n"1",1,2\n"2",NA,3\n"3",2,3\n"4",3,4\n"5",7,NA\n',
        "1 2\n2 3\n3\n3 4\n9\n",
        "1 pp 2\n2 pp 3\n3 pp 4\n7 pp\n8 pp\n",
        '{"nodes": [], "links": [{"source": 1, "target": 2}, {"source": 2, "target": 3}, '
        '{"source": 3, "target": 4}, {"source": 3}, {"source": null, "target": 4}]}',
    ],
)
def test_incomplete_rows(tmp_path, cli, text):
    (path := tmp_path / ("g.sif" if "pp" in text else "g")).write_text(text)
    refusal = cli("instances", "info", path)
    assert refusal.code == 2 and "--skip-incomplete" in refusal.err
    result = cli("instances", "info", path, "--skip-incomplete")
    assert "nodes: 4\nedges: 3\n" in result.out
    assert "skipped 2 incomplete" in " ".join(result.err.split())
