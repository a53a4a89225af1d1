"""Compressed streams, archives and workbooks."""

import bz2
import gzip
import io
import itertools
import lzma
import random
import tarfile
import zipfile

import openpyxl
import pandas as pd
import pyarrow as pa
import pytest
import xlwt
from capped import messages_under_a_memory_cap, needs_a_memory_cap

from cnp_ray import InputError, read_graph

EDGES = b"1 2\n2 3\n3 4\n"
OTHER = b"1 2\n"
ROWS = [["Source", "Target", "Weight"], [1, "007", 0.5], ["007", "a,b", 2], ["a,b", 4, 1]]


def zipped(members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(content := io.BytesIO(), "w", method) as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, method)
    return content.getvalue()


def tarred(members):
    with tarfile.open(fileobj=(content := io.BytesIO()), mode="w") as archive:
        for name, data in members.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))
    return content.getvalue()


def workbook(sheets, extension="xlsx", **offset):
    content = io.BytesIO()
    if extension == "xls":
        book = xlwt.Workbook()
        for name, rows in sheets.items():
            sheet = book.add_sheet(name)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    sheet.write(row, column, cell)
        book.save(content)
        return content.getvalue()
    with pd.ExcelWriter(content, {"xlsx": "openpyxl", "ods": "odf"}[extension]) as book:
        for name, rows in sheets.items():
            padded = pd.DataFrame(dict(enumerate(itertools.zip_longest(*rows))))
            padded.to_excel(book, sheet_name=name, header=False, index=False, **offset)
    return content.getvalue()


def read(tmp_path, content, name="download", **options):
    (tmp_path / name).write_bytes(content)
    return read_graph(tmp_path / name, **options)


PACKED = {
    "bz2": bz2.compress(EDGES),
    "xz": lzma.compress(EDGES),
    "zst": pa.compress(EDGES, "zstd", asbytes=True),
    "zip": zipped({"a/README.txt": b"read me", "a/g.txt": EDGES, "__MACOSX/a/._g.txt": b"\0"}),
    "bz2 in zip": zipped({"g.txt": EDGES}, zipfile.ZIP_BZIP2),
    "lzma in zip": zipped({"g.txt": EDGES}, zipfile.ZIP_LZMA),
    "gz in zip": zipped({"g.txt.gz": gzip.compress(EDGES, mtime=0), "nodes.csv": b"id\n1\n"}),
    "tar.bz2": bz2.compress(tarred({"./g/meta.g": b"name: g", "./g/out.g": EDGES})),
    "tar": tarred({"g.txt": EDGES}),
} | {kind: workbook({"Sheet1": ROWS}, kind) for kind in ("xlsx", "ods", "xls")}


@pytest.mark.parametrize("kind", PACKED)
def test_content_tells_the_packing(tmp_path, kind):
    graph = read(tmp_path, PACKED[kind])
    assert (graph.node_count, graph.edge_count) == (4, 3)


@pytest.mark.parametrize("kind", PACKED)
@pytest.mark.slow
def test_damage_gives_a_graph_or_a_clean_error(tmp_path, kind):
    draw, whole, messages = random.Random(kind), PACKED[kind], []
    for _ in range(12 if kind in ("xlsx", "ods", "xls") else 100):
        start = draw.randrange(len(whole))
        end = start + draw.choice([1, 1, 4, len(whole)])
        try:
            read(tmp_path, whole[:start] + draw.randbytes(draw.choice([0, 1, 4])) + whole[end:])
        except InputError as error:
            messages.append(str(error))
    assert messages and all(message.startswith(str(tmp_path)) for message in messages)


@pytest.mark.parametrize("kind", ["xlsx", "ods"])
def test_damage_inside_a_workbook(tmp_path, kind):
    with zipfile.ZipFile(io.BytesIO(PACKED[kind])) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    name = "content.xml" if kind == "ods" else "xl/worksheets/sheet1.xml"
    for kept in (0.7, 0.8, 0.9):
        with pytest.raises(InputError, match="damaged"):
            read(tmp_path, zipped(parts | {name: parts[name][: int(kept * len(parts[name]))]}))


@pytest.mark.parametrize("pack", [zipped, tarred, lambda m: zipped({"all.tar": tarred(m)})])
def test_several_members(tmp_path, pack):
    content = pack({"data/first.txt": OTHER, "data/second.txt": EDGES, "LICENSE": b"MIT"})
    with pytest.raises(InputError, match=r"'data/first.txt', 'data/second.txt'\. .* `member`"):
        read(tmp_path, content)
    with pytest.raises(InputError, match=r"no member 'secnd.txt'.*Did you mean data/second.txt"):
        read(tmp_path, content, member="secnd.txt")
    for member in ("data/second.txt", "Second.txt"):
        assert read(tmp_path, content, member=member).edge_count == 3


def test_a_members_extension_and_lines_count(tmp_path):
    assert read(tmp_path, zipped({"g.sif": b"a likes b c\n"})).edge_count == 2
    with pytest.raises(InputError, match=r"download, member g.csv, line 3: "):
        read(tmp_path, zipped({"g.csv": b"from,to\na,b\nc\n"}))


@pytest.mark.parametrize("kind", ["xlsx", "ods", "xls"])
def test_several_sheets(tmp_path, cli, kind):
    sheets = {"Notes": [["About this"]], "Empty": [], "Roads": ROWS}
    graph = read(tmp_path, workbook(sheets, kind))
    assert sorted(graph.labels) == ["007", "1", "4", "a,b"] and "sheet 'Roads'" in graph.notice
    with pytest.raises(
        InputError, match=r"'Roads', 'Rails'\. Choose one with read_graph's `sheet`"
    ):
        read(tmp_path, workbook(sheets | {"Rails": ROWS[:2]}, kind))
    assert "edges: 1\n" in cli("instances", "info", tmp_path / "download", "--sheet", "rails").out


def test_a_sheets_margins_keep_rows_and_columns_in_place(tmp_path):
    offset = {"startrow": 2, "startcol": 1}
    matrix = [["", "a", "b", "c"], ["a", 0, 1, 0], ["b", 1, 0, 1], ["c", 0, 1, 0]]
    for rows, count in [(ROWS, 3), (matrix, 2), ([[1, 2], [2, 3]], 2)]:
        assert read(tmp_path, workbook({"S": rows}, **offset)).edge_count == count
    assert read(tmp_path, workbook({"S": ROWS}, **offset), columns="2,3").edge_count == 3
    with pytest.raises(InputError, match="sheet S, line 7: "):
        read(tmp_path, workbook({"S": [*ROWS, ["lone"]]}, **offset))


@needs_a_memory_cap
@pytest.mark.slow
def test_bombs_are_refused_under_a_memory_cap(tmp_path):
    block = b"1 2\n" * 2**20
    archive = zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED)
    with archive, archive.open("xl/workbook.xml", "w") as member:
        member.writelines([block] * 80)
    (tmp_path / "b.zip").write_bytes((tmp_path / "a.zip").read_bytes().replace(b"xl/", b"ab/"))
    (tmp_path / "c.bz2").write_bytes(bz2.compress(bytes(2**22)) * 1000)
    (tmp_path / "d.xz").write_bytes(lzma.compress(block) * 1000)
    (tmp_path / "e.zip").write_bytes(zipped({"g.gz": gzip.compress(block) * 1000}))
    layers = EDGES
    for _ in range(9):
        layers = gzip.compress(layers)
    (tmp_path / "f.gz").write_bytes(layers)
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(tmp_path / "g.xlsx")
    with zipfile.ZipFile(io.BytesIO(PACKED["ods"])) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    for tag, what in [(b"<table:table-row", b"rows"), (b"<table:table-cell", b"columns")]:
        repeated = tag + b' table:number-%s-repeated="5000"' % what
        parts["content.xml"] = parts["content.xml"].replace(tag, repeated)
    (tmp_path / "h.ods").write_bytes(zipped(parts))
    messages = messages_under_a_memory_cap(tmp_path)
    assert len(messages) == 8 and all("limit" in line for line in messages), messages
