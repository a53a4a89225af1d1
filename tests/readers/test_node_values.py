import gzip
import zipfile
from decimal import Decimal

import networkx as nx
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cnp_ray
from cnp_ray.graph.elements import NodeElements
from cnp_ray.problems.node_values import NodeValues
from cnp_ray.readers.nodes.values import read_values

NAMED = cnp_ray.read_graph(nx.path_graph(["Oslo", "Köln", "#3"]))
NUMBERED = cnp_ray.read_graph([(3, 1), (1, 2)])
VALUES = {"Oslo": 1.5, "Köln": 0, "#3": 1200}


@pytest.fixture
def read(tmp_path):
    def values(content, graph=NAMED, pick="", name="v.csv", **options):
        if content is not None:
            (tmp_path / name).write_bytes(
                content if isinstance(content, bytes) else content.encode()
            )
        found = read_values(
            NodeElements(graph), f"{tmp_path / name}{pick}", "cost", told.append, **options
        )
        return dict(
            zip(graph.labels, map(Decimal, NodeValues.of_units(*found).texts()), strict=True)
        )

    told = values.told = []
    return values


@pytest.mark.parametrize(
    "text",
    [
        "Oslo,1.5\nKöln,0\n#3,1200\n",
        "#3 1.2e3\nOslo 1.50\n\nKöln -0\n",
        "Oslo 1,5\nKöln 0,0\n#3 1200,0\n",
        "\ufeffsep=;\r\nort;preis\r\nOslo;1,5\r\nKöln;0\r\n#3;1.200\r\n",
        'town,price\nOslo,"1,5"\nKöln,0\n#3,"1 200"\n',
        'town,price\nOslo,1.5\nKöln,0\n#3,"1,200"\n',
        "Prices in 2024\n\ntown\tcountry\tprice\nOslo\tNO\t1,5\nKöln\tDE\t0\n#3\t\t1200\n",
        "# made by hand\n# town people cost\nOslo 7 1.5\n% gone 1 1\nKöln 8 0\n#3 9 1200\n",
        ",town,price\n0,Oslo,1.5\n1,Köln,0\n2,#3,1200\n",
        ",0\nOslo,1.5\nKöln,0\n#3,1200\n",
        "name,2024\nOslo,1.5\nKöln,0\n#3,1200\n",
        '"town" "price"\n"1" "Oslo" 1.5\n"2" "Köln" 0\n"3" "#3" 1200\n',
        "Cost,Id,x\n1.5,Oslo,1\n0,Köln,2\n1200,#3,3\n",
        "1.5,Oslo\n0,Köln\n1200,#3\n",
        "Rome,4\nOslo,1.5\nKöln,0\n#3,1200\nTotal,1205.5\n",
        "town,Cost (EUR),people\n,EUR,persons\nOslo,1.5,7\nKöln,0,8\n#3,1200,9\n",
        "town;preis\nOslo;1,50 €\nKöln;0\n#3;1.200,- €\n",
        "town\tshare\nOslo\t1.5%\nKöln\t0\n#3\t1200 %\n",
        "town,lat,lon,load\nOslo,59.9,10.7,1.5 MW\nKöln,50.9,7,0 MW\n#3,1,2,1'200 MW\n",
        "name,bus,p_nom\nOslo Hard Coal,Oslo,1.5\nKöln Gas,Köln,0\nx Gas,#3,1200\n",
        "```csv\nNo,town,price\n1,Oslo,1.5E+00\n2,Köln,0.0E+00\n3,#3,1.200E+03\n```\n",
        "| town | price |\n|:--|--:|\n| Oslo | 1.5 |\n| Köln | 0 |\n| #3 | 1200 |\n",
        '{"price": {"Oslo": 1.5, "Köln": 0, "#3": 1200}}',
        '{"Oslo": {"price": 1.5}, "Köln": {"price": 0}, "#3": {"price": 1200}}',
        '[["Oslo", 1.5], ["Köln", 0], ["#3", 1200]]',
    ],
)
def test_tables_as_people_write_them(read, text):
    assert read(text) == VALUES


@pytest.mark.parametrize(
    "text",
    [
        "2.5\n7\n0.25\n",
        "cost\n2,5\n7,0\n0,25\n",
        "2,5\n7\n0,25\n",
        "node,cost\n3,0.25\n1,2.5\n2,7\n",
        "3.0 0.25\n1.0 2.5\n2.0 7\n",
        ",id,price\n1,3,0.25\n2,1,2.5\n3,2,7\n",
        "2;7\n1;2,5\n3;0,25\n",
        "id,rank,cost\n1,2,2.5\n2,1,7\n3,3,0.25\n",
        "id,bus,cost\n1,3,0.25\n2,1,2.5\n3,2,7\n4,9,1\n",
        "No,Knoten,Preis\n1,3,0.25\n2,1,2.5\n3,2,7\n",
    ],
)
def test_numbered_nodes_go_by_number_and_not_by_place(read, text):
    assert read(text, NUMBERED) == {1: 2.5, 2: 7, 3: 0.25}


def test_other_kinds_of_file(read, tmp_path):
    text = "ort;a;b\nOslo;0;1,5\nKöln;0;0\n#3;0;1200\n"
    assert (
        read(text.encode("utf-16"), pick=":B") == read(text.encode("cp1252"), pick=":3") == VALUES
    )
    assert read(text.replace("a;b", "2023;2024"), pick=":2024") == VALUES
    assert read(text.encode("cp850"), pick=":b", encoding="cp850") == VALUES
    assert read(gzip.compress(text.encode()), pick=":b", name="v.csv.gz") == VALUES
    assert read('{"Oslo": 1.5, "Köln": 0, "#3": 1.2e3}', name="v.json") == VALUES
    frame = pd.DataFrame({"town": list(VALUES), "price": list(VALUES.values())})
    assert read(frame.to_parquet(), name="v.parquet") == VALUES
    with pd.ExcelWriter(tmp_path / "v.xlsx") as book:
        frame.to_excel(book, sheet_name="towns")
        frame[:1].to_excel(book, sheet_name="roads")
    with zipfile.ZipFile(tmp_path / "v.zip", "w") as archive:
        archive.writestr("towns.csv", text)
        archive.writestr("roads.csv", "Oslo,Köln\n")
    assert read(None, pick=":towns:", name="v.xlsx") == VALUES
    assert read(None, pick=":towns.csv:b", name="v.zip") == VALUES
    with pytest.raises(cnp_ray.InputError, match=r"'towns'.*v\.xlsx:NAME:COLUMN"):
        read(None, name="v.xlsx")


@pytest.mark.parametrize(
    ("graph", "text", "cause"),
    [
        (NAMED, "", "empty"),
        (NAMED, "town,cost\n", "no row with a node"),
        (NAMED, "Oslo,1\nKöln,\n#3,2\n", "line 2: there is no cost for node 'Köln'"),
        (NAMED, "Oslo,high\nKöln,1\n#3,2\n", "line 1: the cost of node 'Oslo' is not a number"),
        (NAMED, "Oslo,1\nKöln,-1\n#3,2\n", "'Köln' is negative"),
        (NAMED, "Rome,4\nParis,1\n", "no label in column 1, such as 'Rome', is a node"),
        (NAMED, "OSLO,1\nKöln,1\n#3,2\n", "line 1: 'OSLO' is no node, and node 'Oslo' has no"),
        (NAMED, "Oslo,$1\nKöln,€1\n#3,$2\n", r"line 2: .* is €1, where others are in \$"),
        (NAMED, "Oslo,5%\nKöln,0.5\n#3,2%\n", "line 2: .* where others are in %"),
        (NAMED, "No,town\n1,Oslo\n2,Köln\n3,#3\n", "no column of costs"),
        (NAMED, "town,zip,price\nOslo,1,\nKöln,2,\n#3,3,\n", "no cost for node 'Oslo'"),
        (NAMED, "[{}]", "records are empty"),
        (cnp_ray.read_graph([("a", "b c")]), "a 1\nb c 2\n", "'b c' needs quotes"),
        (NAMED, "Oslo,5k\nKöln,8k\n#3,2k\n", "not a number: '5k'"),
        (NAMED, "Oslo;1,253\nKöln;800\n#3;2,125\n", "could be 1.2530 or 1253"),
        (NAMED, "Oslo,1.250\nKöln,800\n#3,2.400\n", "could be 1.25 or 1250"),
        (NAMED, "no,t,p\n1,Oslo,ca. 8\n2,Köln,ca. 9\n3,#3,ca. 7\n", "not a number: 'ca. 8'"),
        (NUMBERED, "id,next,cost\n1,2,5\n2,3,6\n3,1,7\n", "'id', 'next' could each name"),
        (NAMED, "Oslo,1\nKöln,1\n#3,2\nOslo,1\n", "line 4: node 'Oslo' is listed twice"),
        (NAMED, "Oslo,1\n#3,2\n", "no cost for node 'Köln'"),
        (NAMED, "t,a,b\nOslo,1,2\nKöln,1,2\n#3,2,3\n", "columns 'a', 'b'. Pick one"),
        (NAMED, "town,cost\nOslo,1,5\nKöln,0,0\n#3,2,3\n", "line 2: .* needs quotes"),
        (NAMED, "Oslo\t1,200\nKöln\t1\n#3\t2\n", "could be 1.2 or 1200"),
        (NAMED, "1\n2\n3\n", "not numbered"),
        (NUMBERED, "node\n1\n2\n3\n", "no column of costs"),
        (NUMBERED, "1\n2\n", "2 values for 3 nodes"),
        (NUMBERED, "1\nx\n3\n", "line 2: the cost of node 2 is not a number"),
        (NUMBERED, "1,5\n2,6\n2,7\n", "node 2 is listed twice"),
        (NUMBERED, "1,5\n2,6\n9,7\n", "node 3. `default_cost` .* such as '9'"),
    ],
)
def test_a_bad_table_gets_one_error_that_names_the_cause(read, graph, text, cause):
    with pytest.raises(cnp_ray.InputError, match=cause):
        read(text, graph)


@given(
    st.lists(st.decimals(0, 10**7, places=2), min_size=3, max_size=9),
    st.sampled_from([(",", "."), (";", ","), ("\t", ","), (" ", ","), ("|", "."), (" ", ".")]),
    st.sampled_from(["", "node cost", "who price"]),
    st.sampled_from(["{}", "n{}"]),
    st.randoms(use_true_random=False),
)
def test_round_trips(read, values, marks, header, naming, random):
    expected = {naming.format(v): Decimal(value) for v, value in enumerate(values)}
    rows = [[label, f"{value:f}".replace(".", marks[1])] for label, value in expected.items()]
    random.shuffle(rows)
    text = "\n".join(marks[0].join(row) for row in [header.split(), *rows])
    assert read(text, cnp_ray.read_graph(nx.path_graph(expected))) == expected


def test_the_notice_gives_the_columns_the_count_the_range_and_what_was_left(read):
    assert read("town,people\nOslo,3\nRome,4\n#3,7\nKöln,NA\n", default=2)["Köln"] == 2
    assert read.told[0].endswith(
        "gave 2 nodes a cost from column 'people' by the labels in column 'town', from 3 to 7; "
        "gave the other 1 the default of 2; passed over 1 row for no node, such as 'Rome'."
    )


def test_a_default_does_not_hide_a_near_match(read):
    with pytest.raises(cnp_ray.InputError, match="'oslo' is no node"):
        read("oslo,3\nKöln,4\n", default=0)


def test_defaults_serve_mappings_attributes_and_frames():
    graph = nx.path_graph(5)
    nx.set_node_attributes(graph, {0: 9, 1: 9}, "people")
    frame = pd.DataFrame({"bus": [1, 0], "people": [9, 9]})
    for weight in ({0: 9, 1: 9, 77: 1}, "people", frame):
        result = cnp_ray.solve(graph, 0, weight=weight, default_weight=1)
        assert result.objective == 81 + 18 * 3 + 3
    with pytest.raises(cnp_ray.InputError, match="`default_cost` needs `cost`"):
        cnp_ray.solve(graph, 1, default_cost=1)


def test_verify_knows_the_default_of_an_answer(cli, tmp_path):
    (edges := tmp_path / "g.csv").write_text("from,to\na,b\nb,c\nc,d\n")
    (weights := tmp_path / "w.csv").write_text("node,weight\na,5\n")
    options = ["--weight", weights, "--default-weight", 2, "--max-iterations", 1]
    assert cli("solve", edges, "--k", 1, *options, "-o", tmp_path / "a.json").code == 0
    assert cli("verify", tmp_path / "a.json", "--graph", edges).out.startswith("OK")
