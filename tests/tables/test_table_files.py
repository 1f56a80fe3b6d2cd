"""Files as people save them give the same numbers as a clean one; broken ones, a clear message."""

import datetime
import io
import zipfile

import numpy as np
import openpyxl
import pytest

from isocore.tables import limits
from isocore.tables.columns import Notation, number_column, predictor_column
from isocore.tables.messages import Ambiguous
from isocore.tables.read import read_table
from isocore.tables.workbook import sheet_names

CLEAN = "dose,crop yield\n1,2.5\n2,1200.25\n3,-4\n"
SEMICOLONS = "dose;crop yield\n1;2,5\n2;1200,25\n3;-4\n"
CELLS = [["dose", "crop yield"], [1, 2.5], [2, 1200.25], [3, -4]]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def numbers(table, name):
    return number_column(table, name, Notation()).values.tolist()


FORMS = {
    "pasted": CLEAN.replace(",", "\t"),
    "utf-8": CLEAN.encode(),
    "utf-8 with a mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "windows line ends": CLEAN.replace("\n", "\r\n").encode(),
    "mac line ends": CLEAN.replace("\n", "\r").encode(),
    "no last line end": CLEAN.rstrip(),
    "semicolons and decimal commas": SEMICOLONS,
    "declared separator": "sep=;\n" + SEMICOLONS,
    "quoted": '"dose","crop yield"\n"1","2.5"\n"2","1,200.25"\n"3","-4"\n',
    "title": "Harvest\n\n" + CLEAN,
    "title with a comma": "Harvest, north field\n\n" + CLEAN,
    "title with a comma over semicolons": "Harvest, 2020\n" + SEMICOLONS,
    "export details": "Exported:,2020-01-01\nBy:,someone\n" + CLEAN,
    "group names": "trial,trial\n" + CLEAN,
    "code fence": f"```csv\n{CLEAN}```\n",
    "empty rows and columns": ",,\n,dose,,crop yield,\n,1,,2.5,\n\n  \n,2,,1200.25,\n,3,,-4,\n,,,",
    "spaces and case": " DOSE , Crop_Yield\u00a0\n 1 , 2.5\n2, 1200.25 \n3 ,-4\n",
    "index column": ",dose,crop yield\n0,1,2.5\n1,2,1200.25\n2,3,-4\n",
    "euros in cp1252": "dose;crop yield\n1;2,5 €\n2;1\xa0200,25 €\n3;-4 €\n".encode("cp1252"),
    "xlsx": workbook(data=CELLS),
    "xlsx with a title": workbook(empty=[], data=[["Harvest"], [], *([None, *r] for r in CELLS)]),
    "xlsx with numbers as text": workbook(data=[*CELLS[:2], ["2", "1200,25"], CELLS[3]]),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_numbers(form):
    table = read_table(FORMS[form])
    assert numbers(table, "dose") == [1, 2, 3]
    assert numbers(table, "crop yield") == [2.5, 1200.25, -4]


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Größe", "durée"]),
        ("cp1252", ["Temp °C", "µg/m³"]),
        ("cp1250", ["Długość łodygi", "Średnia wysokość"]),
        ("cp1251", ["Температура воздуха", "Урожайность"]),
        ("cp932", ["気温のデータ", "売り上げ"]),
    ],
)
def test_a_code_page_is_detected_and_named(encoding, names):
    table = read_table(f"{';'.join(names)}\n1;2\n".encode(encoding))
    assert table.names == names
    assert encoding in table.notes[0]


def test_encoding_header_and_separator_can_be_given():
    data = "а,б\nв,г;д\n1,5;2\n".encode("koi8-r")
    table = read_table(data, encoding="koi8-r", header=2, separator="semicolon")
    assert table.cells.to_dict("list") == {"в,г": ["1,5"], "д": ["2"]}


def test_commas_in_names_do_not_hide_semicolons():
    assert read_table("mass, kg;height, m\n1,5;2,5\n").names == ["mass, kg", "height, m"]


def test_a_first_row_of_numbers_is_data():
    table = read_table("1\t5\n2\t6\n")
    assert numbers(table, "column 2") == [5, 6]
    assert "numbered" in table.notes[0]


def test_a_row_of_text_among_the_data_is_not_taken_for_the_header():
    assert read_table("a,b\n1,2\nx,y\n3,4\n").names == ["a", "b"]


def test_columns_that_share_a_name_stay_apart():
    table = read_table("x,x,y\n1,2,3\n")
    assert numbers(table, "x (2)") == [2]
    with pytest.raises(ValueError, match="no column 'x'"):
        table.find("x")


def test_a_short_line_is_reported():
    assert "line 3" in read_table("a,b\n1,2\n3\n4,5\n").notes[0]


@pytest.mark.parametrize(
    "source",
    [
        "Cases\nage\\dose,10,20\n<30,1,2\n30+,,4\n",
        "\t10\t20\n<30\t1\t2\n30+\tNA\t4\n",
        workbook(data=[["Cases"], [None, 10, 20], ["<30", 1, 2], ["30+", None, 4]]),
    ],
    ids=["csv", "pasted", "xlsx"],
)
def test_a_two_way_table_is_read_across_and_then_down(source):
    assert read_table(source).looks_two_way
    table = read_table(source, two_way=True)
    np.testing.assert_equal(numbers(table, "value"), [1, 2, np.nan, 4])
    assert numbers(table, "column") == [10, 20, 10, 20]
    assert predictor_column(table, "row", Notation()).values.tolist() == [0, 0, 1, 1]


def test_a_bad_cell_in_a_two_way_table_is_named_by_its_own_column():
    with pytest.raises(ValueError, match="'x' in column '20', line 3"):
        numbers(read_table(",10,20\n1,1,2\n2,3,x\n", two_way=True), "value")


def test_several_sheets_need_a_choice():
    data = workbook(first=CELLS, blank=[], second=[["a"], [7]])
    assert sheet_names(data) == ["first", "second"]
    with pytest.raises(Ambiguous) as caught:
        read_table(data)
    assert (caught.value.option, list(caught.value.choices)) == ("sheet", ["first", "second"])
    assert numbers(read_table(data, sheet="Second"), "a") == [7]
    with pytest.raises(ValueError, match=r"no sheet 'third'.*'first'"):
        read_table(data, sheet="third")


def test_a_workbook_s_own_numbers_and_dates_are_never_ambiguous():
    table = read_table(workbook(data=[["x", "day"], [1.234, datetime.date(1970, 2, 1)]]))
    assert numbers(table, "x") == [1.234]
    assert predictor_column(table, "day", Notation()).values.tolist() == [31]


def archive(content):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as file:
        file.writestr("content.xml", content)
    return buffer.getvalue()


BROKEN = {
    "empty": (b"", "empty"),
    "blank": (b"\n \n,,\n", "empty"),
    "header only": (b"a,b\n", "no rows under the header on line 1"),
    "binary": (bytes(range(256)) * 8, "binary"),
    "zeros": (bytes(1000), "binary"),
    "xls": (b"\xd0\xcf\x11\xe0" + bytes(99), r"old \.xls"),
    "cut workbook": (FORMS["xlsx"][:900], "damaged"),
    "another archive": (archive("text"), "not in the xlsx format"),
    "empty workbook": (workbook(data=[]), "empty"),
    "open quote": (b'a,b\n1,2\n3,"4\n5,6\n', "Line 3 opens a quotation mark"),
    "long line": (b'a,b\n"x\ny",2\n3,4,5\n6,7\n', "Line 4 has 3 cells"),
    "stray byte": ("a,b\né,1\nü,2\n".encode() + b"\xe9,3\n", "Line 4 has a byte"),
}


@pytest.mark.parametrize("case", BROKEN)
def test_a_broken_file_gets_its_cause_and_place(case):
    data, message = BROKEN[case]
    with pytest.raises(ValueError, match=message):
        read_table(data)


@pytest.mark.parametrize("form", ["utf-8", "xlsx"])
@pytest.mark.parametrize(
    ("limit", "size", "message"),
    [("MAX_ROWS", 3, "2 rows"), ("MAX_COLUMNS", 2, "1 columns"), ("MAX_CELLS", 6, "5 cells")],
)
def test_a_table_is_read_at_a_limit_and_refused_past_it(monkeypatch, form, limit, size, message):
    monkeypatch.setattr(limits, limit, size)
    assert len(read_table(FORMS[form]).cells) == 3
    monkeypatch.setattr(limits, limit, size - 1)
    with pytest.raises(ValueError, match=f"limit of {message}"):
        read_table(FORMS[form])


def test_too_many_bytes_are_refused_packed_or_unpacked(monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 1_000)
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 10_000)
    with pytest.raises(ValueError, match="larger than the limit"):
        read_table(b"1\n" * 501)
    with pytest.raises(ValueError, match="unpacks to more than"):
        read_table(archive(" " * 10_001))
