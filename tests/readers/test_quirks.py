"""Small files in the forms that people have. `a-b` is an edge, and a lone name an isolated node."""

import pytest

from cnp_ray import InputError, read_graph

READABLE = {
    "title.csv": ("My network,,\n,,\nSOURCE,TARGET,Weight\na,b,1\n\nb,c,2\n,,\n", "a-b b-c"),
    "title-with-comma.csv": ("Links, as of May\nfrom,to\na,b\nb,c\n", "a-b b-c"),
    "title.txt": ("Friendships in the club\n1 2\n2 3\n3 4\n", "1-2 2-3 3-4"),
    "title-and-header.txt": ("Club data\nwho whom\n1 2\n2 3\n", "1-2 2-3"),
    "semicolons.csv": ("Von;Nach;Gewicht\na;b;0,5\nb;c;1,5\n", "a-b b-c"),
    "excel.csv": ("sep=;\nSource;Target\na;b\n", "a-b"),
    "spaces.csv": ('Source , Target\n a , "b" \nb, c\n', "a-b b-c"),
    "no-header.csv": ("a,b\nb,c\n", "a-b b-c"),
    "header-like-nodes.csv": ("node1,node2\nnode2,node3\n", "node1-node2 node2-node3"),
    "lone-first-edge.txt": (
        "YAL001C YBR002W\nYCL003W YDR004C\nYCL003W YER005W\n",
        "YAL001C-YBR002W YCL003W-YDR004C YCL003W-YER005W",
    ),
    "unknown-header.csv": ("buyer,seller\n1,2\n2,3\n", "1-2 2-3"),
    "u-v.txt": ("u v\n1 2\n", "1-2"),
    "pandas.csv": (",x,y\n0,a,b\n1,b,c\n", "a-b b-c"),
    "gephi.csv": ("Id,Type,Target,Source\n0,Directed,a,b\n", "a-b"),
    "joined.csv": ("source,target\na,b\nsource,target\nb,c\n", "a-b b-c"),
    "string.tsv": (
        "#node1\tnode2\tnode1_string_id\tscore\nA\tB\t9.A\t0.9\nC\tD\t9.C\t0.8\n",
        "A-B C-D",
    ),
    "string.txt": ("protein1 protein2 combined_score\n9.A 9.B 490\n", "9.A-9.B"),
    "hashtags.csv": ("source,target\n#x,#y\nann,#x\n", "#x-#y #x-ann"),
    "switched-off.txt": ("1 2\n#2 3\n2 4 # why\n", "1-2 2-4"),
    "networkx.txt": ("a b {}\nb c {'weight': 1, 'x': 'y z'}\n", "a-b b-c"),
    "mixed-blanks.txt": ("1 2\t5\n2  3\t6\n", "1-2 2-3"),
    "some-weights.txt": ("1 2\n2 3 0.5\n", "1-2 2-3"),
    "floats.csv": ("from,to\n1,2.0\n2,1.0e+01\n", "1-2 10-2"),
    "error-elsewhere.csv": ("w,from,to\n#N/A,1,2\n3,2,3\n", "1-2 2-3"),
    "accents.csv": ("from,to\nZoe\u0308,a\nZoë,b\n", "Zoë-a Zoë-b"),
    "upper-matrix.csv": (",A,B\na,0,1\nb,1,0\n", "a-b"),
    "words.csv": ("from,to\ngo,to\nto,bed\n", "bed-to go-to"),
    "counts.csv": ("word,next,count\nthe,word,3\nword,is,1\n", "is-word the-word"),
    "r.csv": ("V1,V2\nA1,B2\n", "A1-B2"),
    "quote-in-comment.txt": ('# a 5" disk\n1 2\n', "1-2"),
    "zeros.txt": ("007 7\n7 NA\n", "007-7 7-NA"),
    "size-line.txt": ("5 5 2\n1 2\n2 3\n", "1-2 2-3 4 5"),
    "count-line.txt": ("3\n0 1\n1 2\n", "0-1 1-2"),
    "out.bipartite": ("% bip unweighted\n1 1\n2 1\n", "L1-R1 L2-R1"),
    "out.isolated": ("% sym unweighted\n% 1 3 3\n1 2\n", "1-2 3"),
    "square-edges.txt": ("1 2 1\n2 3 1\n3 4 1\n", "1-2 2-3 3-4"),
    "r-matrix.csv": ('"a","b","c"\n"a",0,1,0\n"b",1,0,0\n"c",0,0,NA\n', "a-b c"),
    "shuffled-matrix.csv": ("Title\nname;a;b;c\nc;;0,5;\na;;;\nb;;;\n", "a b-c"),
    "bare-matrix.txt": ("0 1 0\n1 0 1\n0 1 0\n", "1-2 2-3"),
    "topped-matrix.csv": ("a,b,c\n0,1,0\n1,0,0\n0,0,0\n", "a-b c"),
    "weights.graph": ("% c\n3 1 011\n5 2 9\n5 1 9\n5\n", "1-2 3"),
    "road.gr": ("c x\np sp 3 2\na 1 2 7\na 2 1 7\n", "1-2 3"),
    "one-percent.mtx": (
        "%MatrixMarket matrix coordinate real general \n3 3 2\n1 2 1.5\n2 3 0\n",
        "1-2 3",
    ),
    "array.mtx": ("%%MatrixMarket matrix array real symmetric\n2 2\n0\n1\n0\n", "1-2"),
    "no-vertex-lines.net": ("*vertices 4\n*arcs\n1 2\n*edgeslist\n2 3 1\n", "1-2 2-3 4"),
    "project.paj": (
        '*Network n\n*Vertices 2\n1 "x"\n2 "x"\n*Matrix\n0 1\n1 0\n'
        "*Partition p\n*Vertices 2\n1\n1\n",
        "1-2",
    ),
    "version.gml": (
        'Version 1\ngraph [ node [ id 1 label "x" ] node [ id 2 label "x" ]\n'
        + "edge [ source 1 target 2 ] " * 2
        + "]",
        "1-2",
    ),
    "bare.graphml": (
        '<graphml><graph><edge source="a" target="b"/><node id="a"/>'
        '<node id="b"/></graph></graphml>',
        "a-b",
    ),
    "prefixed.xml": (
        '<g:graphml xmlns:g="u"><g:key id="d" for="node" attr.name="name"/><g:graph>'
        '<g:node id="n0"><g:data key="d">x</g:data></g:node></g:graph></g:graphml>',
        "x",
    ),
    "new.gexf": (
        '<gexf xmlns="http://gexf.net/1.3" version="1.3"><graph><nodes><node id="0" label="x"/>'
        '<node id="1"/></nodes><edges><edge source="0" target="1"/></edges></graph></gexf>',
        "1-x",
    ),
    "triples.txt": ("a likes b\nb likes c\nc knows a\n", "a-b a-c b-c"),
    "unnamed-weights.csv": ("source,target\n1,2,0.5\n2,3,0.7\n3,4,0.1\n", "1-2 2-3 3-4"),
    "r-names.txt": ('"from" "to" "w"\n"4" "a" "b" 0.5\n"9" "b" "c" 1\n', "a-b b-c"),
    "r-bare-matrix.csv": ('"","V1","V2","V3"\n"1",0,1,0\n"2",1,0,0\n"3",0,0,0\n', "1-2 3"),
    "r-three-edges.csv": ('"","V1","V2","V3"\n"1",5,6,1\n"2",6,7,1\n"3",7,5,1\n', "5-6 5-7 6-7"),
    "r-spelling.csv": (",a.b,c,d\na b,0,1,0\nc,1,0,0\nd,0,0,0\n", "a b-c d"),
    "first-edge.csv": ("0,1\n1,2\n", "0-1 1-2"),
    "airlines.txt": ("DL AA\nAA UA\n", "AA-DL AA-UA"),
    "sections.txt": ("# first\n1 2\n#\n2 3\n# second\n3 4\n", "1-2 2-3 3-4"),
    "count-and-ring.txt": ("3\n0 1\n1 2\n2 0\n", "0-1 0-2 1-2"),
    "d3.json": (
        '{"nodes": [{"name": "a"}, {"name": "b"}, {"name": "c"}], '
        '"links": [{"target": 0, "source": 2}]}',
        "a-c b",
    ),
    "vis.json": (
        '{"nodes": [{"id": 1, "label": "a"}, {"id": 2}], "edges": [{"from": 1, "to": 2}]}',
        "2-a",
    ),
    "jgf.json": (
        '{"graph": {"nodes": {"a": {}, "b": {}}, "edges": [{"source": "a", "target": "b"}]}}',
        "a-b",
    ),
    "everything.gv": (
        '/* c */ digraph "g" { graph [rankdir=LR]; size="4,4"; node [shape=box]\n'
        'a:n:w -> {b; subgraph s {c}} -> "d" + "e" [weight=2] // f -> g\n'
        'h [label=<<b>x</b>>]; i [label="j"]; k, l->-1 }',
        "-1-k -1-l a-b a-c b-de c-de h j",
    ),
    "embedded.dl": ("dl n=3 format=edgelist1\nlabels embedded\ndata:\na b 2\nb c 0\n", "a-b c"),
    "half.dl": (
        "dl n 3, format=lowerhalf, diagonal=absent\nlabels:\na,b,c\ndata:\n1\n0 1\n",
        "a-b b-c",
    ),
    "labelled.dl": ("dl n=2\nlabels embedded\ndata:\nb a\na 1 0\nb 0 0\n", "a-b"),
    "untyped.sif": ("a\tpp\tb\nb\t\tc\n", "a-b b-c"),
    "fan.sif": ("a binds b c\nd\n", "a-b a-c d"),
}

REFUSED = {
    "doubtful.csv": ("buyer,seller\nAnn,Bob\nBob,Cy\n", "line 1: .*header=True"),
    "doubtful-size.txt": ("3 2\n1 2\n2 3\n", "line 1: .*header=True"),
    "lookup.csv": ("from,to\n1,2\n#N/A,3\n", "line 3: #N/A is a spreadsheet error"),
    "half-an-edge.txt": ("1\n1 2\n1 3\n", "line 1: .*column 2 is empty"),
    "nodes.csv": ("Id,Label\n1,Ann\n2,Bob\n", "table of nodes"),
    "letters.txt": ("u v\na b\nb c\n", "line 1: .*header=True"),
    "short.csv": ("source,target\na,b\n\nc\n", "line 4: .*column 'target' is empty"),
    "comma.csv": ("source,target\na,b\nSmith, J,b\n", "line 3: .*3 fields"),
    "lists.txt": ("1 2\n2 3 4 5\n3 4\n4 5\n", "line 2: .*4 fields"),
    "quote.csv": ('source,target\n"a,b\nc,d\n', "line 2: .*quotes"),
    "footer.txt": ("".join(f"{i} {i + 1}\n" for i in range(8)) + "Total 8\n", "line 9: 'Total'"),
    "pandas.csv": ("0,1\n101,102\n102,103\n103,104\n", "line 1: .*header=True"),
    "weights.txt": ("ash 1.5\nash 2.5\nelm 0.5\n", "column 2 holds amounts"),
    "places.csv": ("id,x,y\n1,0.5,0.7\n2,0.1,0.9\n3,0.3,0.2\n", "`columns`"),
    "neighbours.csv": ("1;2;3\n2;3;4;5\n3;4\n", "format='adjlist'"),
    "cut.dot": ("graph {\na -- b", "line 2: .*cut short"),
    "cut.dl": ("dl n=2\ndata:\n0 1\n1", "line 4: .*cut short"),
    "cut.tntp": ("<NUMBER OF LINKS> 2\n1 2 ;\n", "1 of 2 links"),
    "cut.json": ('{"nodes":\n[', "line 2: .*JSON"),
    "other.json": ('{"a": ["b"], "c": ["d"]}', "no table of edges"),
    "cut.col": ("p edge 3 3\ne 1 2\n", "line 2: .*1 of 3 edges"),
    "cut.txt": ("3\n0: 1 2\n1: 0\n", "node 2 has edges but no line"),
    "cut.gml": ("graph [\nnode [ id 1", "line 2: .*cut short"),
    "cut.graphml": ("<graphml>\n<graph>\n<node", "line 3: .*XML"),
    "range.net": ("*Vertices 2\n*Edges\n1 3\n", "line 3: node 3 is outside 1..2"),
    "oblong.mtx": ("%%MatrixMarket matrix coordinate pattern general\n2 3 1\n1 3\n", "not square"),
    "word.csv": (",a,b\na,0,maybe\nb,1,0\n", "line 2: .*'maybe'"),
    "twice.gml": ("graph [ node [ id 1 ]\nnode [ id 1 ] ]", "line 2: .*twice"),
    "page.txt": ("<!DOCTYPE html>\n<html> <body>\n", "none of the known formats"),
    "sheet.xlsx": ("PK\x03\x04", "zip data is truncated"),
    "empty.csv": ("\n", "empty"),
    "header-only.csv": ("source,target\n", "no edges"),
}


def described(tmp_path, name, text, **options):
    (tmp_path / name).write_text(text, encoding="utf-8")
    graph = read_graph(tmp_path / name, **options)
    edges = ["-".join(sorted(graph.labels[v] for v in edge)) for edge in graph.edges()]
    isolated = [label for v, label in enumerate(graph.labels) if v not in graph.indices]
    return " ".join(sorted(edges + isolated))


@pytest.mark.parametrize("name", READABLE)
def test_readable(tmp_path, name):
    text, expected = READABLE[name]
    assert described(tmp_path, name, text) == expected


@pytest.mark.parametrize("name", REFUSED)
def test_refused_with_file_line_and_cause(tmp_path, name):
    text, cause = REFUSED[name]
    with pytest.raises(InputError, match=f"{name}.*{cause}"):
        described(tmp_path, name, text)


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("doubtful.csv", {"header": True}, "Ann-Bob Bob-Cy"),
        ("doubtful.csv", {"header": False}, "Ann-Bob Bob-Cy buyer-seller"),
        ("doubtful.csv", {"columns": "Seller,BUYER"}, "Ann-Bob Bob-Cy"),
        ("doubtful-size.txt", {"header": True}, "1-2 2-3"),
        ("triples.txt", {"columns": (1, 3)}, "a-b a-c b-c"),
        ("triples.txt", {"format": "SIF"}, "a-b a-c b-c"),
    ],
)
def test_options_settle_what_is_ambiguous(tmp_path, name, options, expected):
    assert described(tmp_path, name, (READABLE | REFUSED)[name][0], **options) == expected


def test_one_notice_says_what_was_changed(tmp_path):
    (tmp_path / "g.txt").write_text("# Directed graph\n1 2 5\n2 1 5\n3 3 1\n7 8 1\n")
    assert read_graph(tmp_path / "g.txt").notice == (
        "ignored edge directions; ignored edge weights or attributes; "
        "dropped 1 self-loop; merged 1 repeated edge; took the edges from columns 1 and 2."
    )


def test_a_guessed_code_page_is_said_and_can_be_corrected(tmp_path):
    (path := tmp_path / "g.csv").write_bytes("from,to\nЯ,Ю\n".encode("cp1251"))
    assert "Windows-1252" in read_graph(path).notice
    assert read_graph(path, encoding="cp1251").labels == ["Я", "Ю"]


def test_a_stray_byte_in_utf8_is_damage(tmp_path):
    (path := tmp_path / "g.csv").write_bytes("from,to\nZoë,Éric\n".encode() + b"a\xff,b\n")
    with pytest.raises(InputError, match="line 3: the text is not valid UTF-8"):
        read_graph(path)


def test_similar_names_stay_apart_with_a_notice(tmp_path):
    (path := tmp_path / "g.csv").write_text("from,to\nAnn,Bob\nann,Bob\n")
    graph = read_graph(path)
    assert graph.node_count == 3 and "'Ann' and 'ann'" in graph.notice
