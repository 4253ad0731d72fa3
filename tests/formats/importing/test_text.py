import codecs
import zipfile

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from workbench.design.errors import BeambenchError
from workbench.design.limits import MAX_FILE_BYTES
from workbench.formats.importing.text import read_rows, split_rows

CLEAN = "id,x,y\nÄ1,0.5,1250.25\nB 2,-5.25,3\nC,10,4.125\n"
CONTENT = [("Ä1", 0.5, 1250.25), ("B 2", -5.25, 3), ("C", 10, 4.125)]
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


def content(table):
    name, x, y = (table.column(heading) for heading in ("id", "x", "y"))
    return [(row.cell(name), table.number(row, x), table.number(row, y)) for row in table.body]


SAVED = {
    "byte-order mark": codecs.BOM_UTF8 + CLEAN.encode(),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-be"),
    "UTF-32": CLEAN.encode("utf-32"),
    "Windows code page": CLEAN.encode("cp1252"),
    "decomposed accents": CLEAN.replace("Ä", "A\u0308"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", " | "),
    "comma and tab": CLEAN.replace(",", ",\t"),
    "spaces": CLEAN.replace("B 2", '"B 2"').replace(",", "   "),
    "spaces and decimal commas": GERMAN.replace("B 2", '"B 2"').replace(";", " "),
    "decimal commas": GERMAN,
    "quoted decimal commas": '"' + GERMAN.strip().replace(";", '","').replace("\n", '"\n"') + '"',
    "thousands in points": GERMAN.replace("1250", "1.250"),
    "thousands in thin spaces": GERMAN.replace("1250", "1\u202f250"),
    "separator named": "sep=;\n" + GERMAN,
    "letter case": CLEAN.replace("id,x,y", " ID , X,Y "),
    "true minus": CLEAN.replace("-", "−"),
    "exponents": CLEAN.replace("0.5", "5D-1").replace("10", "+1e1"),
    "titles": "Panel 7, as built\nVersion,2\n\n" + CLEAN,
    "group headings": "Part,Place,Place\n" + CLEAN,
    "comments": '# 5" panel\n' + CLEAN.replace("C,", '// later\n"# moved, twice",,\nC,').replace("4.125", "4.125 # ok"),
    "header as a comment": "# " + CLEAN,
    "blank rows": "\n" + CLEAN.replace("\n", "\n \n,,\n"),
    "empty columns": "," + CLEAN.replace("\n", ",,\n,"),
    "no units": CLEAN.replace("y\n", "y\n-,-,-\n"),
    "totals": CLEAN + "Total,5.25,1257.375\n",
    "header repeated": CLEAN.replace("C,", "id,x,y\nC,"),
    "code fence": f"```csv\n{CLEAN}```\n",
}


@pytest.mark.parametrize("saved", SAVED.values(), ids=SAVED)
def test_a_table_reads_the_same_however_it_was_saved(tmp_path, saved):
    path = tmp_path / "panel.csv"
    path.write_bytes(saved if isinstance(saved, bytes) else saved.encode())
    assert content(read_rows(path)) == CONTENT


@given(
    st.lists(st.tuples(*[st.integers(-(10**6), 10**6).map(lambda n: n / 16)] * 3), min_size=1, max_size=6),
    st.sampled_from([(",", "."), (";", "."), (";", ","), ("\t", ","), (" ", ","), (" ", "."), (", ", ".")]),
    st.booleans(),
)
def test_numbers_survive_any_separator_and_decimal_mark(rows, style, headed):
    lines = [style[0].join(f"{value:.4f}".replace(".", style[1]) for value in row) for row in rows]
    table = split_rows("\n".join([style[0].join("xyz")] * headed + lines))
    assert list(zip(*(table.numbers(column) for column in range(3)), strict=True)) == rows


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('id,x,y\n\nA,1,"1,2.5"', r'^p.csv, line 3: "1,2.5" is not a number \(column y\)'),
        ("id,x,y\nA,n/a,n/a\nB,1,2\nC,1,2", 'line 2: "n/a" is not a number'),
        ("id,x,y\nA,one,two\nB,1,2\nC,1,2", 'line 2: "one" is not a number'),
        ("x,y,id\n1,2,A\n#REF!,2,B", 'line 3: "#REF!" is not a number'),
        ("id,x,y\nA,1,nan", '"nan" is not a number'),
        ("id,x,y\nA,1,1e999", '"1e999" is not a number'),
        ("id,x,y\nA,1,\nB,1,2", "line 2: column y is empty"),
        ("id,x,y\nA,1,2 mm", "has a unit"),
        ("id,x,y\nA,1,5,2,5", "line 2: it has 5 cells.*decimal comma"),
        ("id x y\nA 1 2\nB 2 1 2\nC 1 2", "line 3: it has 4 cells"),
        ("id\tx\ty\nA\t1,250\t3", "could be 1.2500 or 1250"),
        ("id;x;y\nA;1.250;3,5", "could be 1.2500 or 1250"),
        ('id,x,y,note\nA,1,2,"open\nB,3,4,shut', "line 2: a quotation mark is never closed"),
        ("id,x,X,y\nA,1,2,3", "two columns are named"),
    ],
)
def test_what_is_damaged_or_ambiguous_is_named(text, message):
    with pytest.raises(BeambenchError, match=message):
        content(split_rows(text, "p.csv"))


def test_lines_are_counted_through_comments_and_quoted_line_breaks():
    table = split_rows('# top\nid,x\n"two\n# lines",1\n\n#9,9\nB,2')
    assert [(row.line, row.cells[0]) for row in table.body] == [(3, "two\n# lines"), (7, "B")]


def test_a_remark_is_not_taken_for_a_header():
    for text in ("# my array, rev B\n1,2\n3,4", "# x and y\n1 2 0\n3 4 0"):
        assert (split_rows(text).header, len(split_rows(text).body)) == (None, 2)


def test_ids_that_all_start_with_a_hash_are_not_comments_but_a_lone_one_is_reported():
    assert [row.cell(0) for row in split_rows("id,x,y\n#1,0,0\n#2,1,0").body] == ["#1", "#2"]
    assert "line 3" in split_rows("id,x,y\n1,0,0\n#2,1,0").notes[0]


def test_one_stray_byte_spoils_only_itself(tmp_path):
    (path := tmp_path / "p.csv").write_bytes(codecs.BOM_UTF8 + b"# \xe9\n" + CLEAN.encode())
    table = read_rows(path)
    assert content(table) == CONTENT
    assert "some bytes" in table.notes[0]


def test_a_workbook_is_read_from_the_sheet_with_the_table(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    book.active.append(["Made in the lab"])
    sheet = book.create_sheet("Panel")
    for row in (["As built"], [], [None, "ID", "X", "Y"], *([None, *row] for row in CONTENT), [None, 7.0, "x", 1]):
        sheet.append(row)
    book.save(path := tmp_path / "panel.XLSX")
    table = read_rows(path)
    last = table.body.pop()
    assert content(table) == CONTENT
    assert last.cell(1) == "7"
    assert '"Panel" was read' in table.notes[0]
    with pytest.raises(BeambenchError, match='row 7: "x" is not a number'):
        table.number(last, 2)


def test_a_workbook_past_the_limit_when_unpacked_is_refused(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "big.xlsx", "w") as archive:
        archive.writestr("xl/worksheets/sheet1.xml", "small")
        archive.infolist()[0].file_size = MAX_FILE_BYTES + 1
    with pytest.raises(BeambenchError, match=r"big.xlsx: .*256 MB, unpacked"):
        read_rows(path)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0....", "Save it as .xlsx"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "not a text file"),
        ("x,y".encode("utf-16")[:-1], "cut short"),
    ],
)
def test_a_file_that_is_no_table_says_so(tmp_path, data, message):
    (path := tmp_path / "p.csv").write_bytes(data)
    with pytest.raises(BeambenchError, match=message):
        read_rows(path)


def test_a_point_in_a_workbook_is_doubted_in_text_among_decimal_commas_but_not_in_a_number(tmp_path):
    book = openpyxl.Workbook()
    for row in (["x", "y"], ["0,5", 1.234], ["-2.000", "12,25"]):
        book.active.append(row)
    book.save(path := tmp_path / "typed.xlsx")
    table = read_rows(path)
    assert table.numbers(1).tolist() == [1.234, 12.25]
    with pytest.raises(BeambenchError, match=r"row 3: .* could be -2.0000 or -2000"):
        table.numbers(0)
