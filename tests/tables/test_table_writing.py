"""Downloads keep every value, and run nothing."""

import csv
import io
import tempfile

import numpy as np
import openpyxl
import pandas as pd

from isocore.tables.read import read_table
from isocore.tables.write import to_csv, to_xlsx

FORMULAS = ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\t=1", "=1+1\nmore"]


def csv_rows(frame):
    return list(csv.reader(io.StringIO(to_csv(frame).decode(), newline="")))


def test_csv_keeps_text_and_every_digit():
    texts = ['a "b", c', "é\nü", "-1,5", "-3", "-5%", "007", ""]
    values = [1 / 3, -1e-300, np.nan, -np.inf, 2.0, 0.1, 1e22]
    rows = csv_rows(pd.DataFrame({"a,b": texts, "fitted": values}))
    assert rows[0] == ["a,b", "fitted"]
    assert [row[0] for row in rows[1:]] == texts
    np.testing.assert_equal([float(row[1] or "nan") for row in rows[1:]], values)


def test_csv_marks_formulas_as_text():
    rows = csv_rows(pd.DataFrame({"=name": FORMULAS}))
    assert rows == [["'" + text] for text in ["=name", *FORMULAS]]


def test_xlsx_holds_formulas_and_links_as_plain_text():
    texts = [*FORMULAS, "{=1+1}", "https://example.com", "007", "12345678901234567890"]
    sheet = openpyxl.load_workbook(io.BytesIO(to_xlsx(pd.DataFrame({"=name": texts})))).active
    assert [(cell.value, cell.data_type, cell.hyperlink) for cell in sheet["A"]] == [
        (text, "s", None) for text in ["=name", *texts]
    ]


def test_xlsx_holds_numbers_as_numbers():
    frame = pd.DataFrame({"x": ["1.5", "", "-2"], "fitted": [0.25, np.inf, np.nan]})
    sheet = openpyxl.load_workbook(io.BytesIO(to_xlsx(frame))).active
    assert list(sheet.values)[1:] == [(1.5, 0.25), (None, "inf"), (-2, None)]


def test_a_workbook_is_written_and_read_without_a_temporary_file(monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    cells = {"x": ["<r><b></r>", "2"]}
    assert read_table(to_xlsx(pd.DataFrame(cells))).cells.to_dict("list") == cells
