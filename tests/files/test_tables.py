import csv
import io

import openpyxl
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from solskin import sweep
from solskin.files.tables import csv_text, escape_formula, table_file_contents
from tests.samples import free_pv


def rows_of(text):
    return list(csv.reader(io.StringIO(text, newline="")))


def test_text_cannot_become_a_formula():
    table = pd.DataFrame({"=name": ["=1+1", "@x", "-2+3", "plain"], "number": [-1.5, 0, 1, 2]})
    assert csv_text(table).split() == ["'=name,number", "'=1+1,-1.5", "'@x,0.0", "'-2+3,1.0", "plain,2.0"]


@given(st.text('a=,"\r\n\t é'))
def test_any_text_stays_one_cell(text):
    table = pd.DataFrame({text: [text], "n": [1]})
    assert rows_of(csv_text(table)) == [[escape_formula(text), "n"], [escape_formula(text), "1"]]


def test_a_name_with_a_carriage_return_stays_in_its_row_of_a_sweep(tmp_path):
    sweep(free_pv({"name": "a\r=1+1"}), {"skin.pv.tilt_deg": [10, 20]}, out=tmp_path)
    header, *rows = rows_of((tmp_path / "results.csv").read_bytes().decode())
    assert [row[header.index("name")] for row in rows] == ["a\r=1+1"] * 2


def test_tables_that_excel_would_garble_are_also_sheets_and_no_csv_has_a_mark():
    plain, accented = pd.DataFrame({"skin": ["roof"]}), pd.DataFrame({"skin": ["façade", "=1\x01"], "kwh": [1.5, None]})
    assert list(table_file_contents({"plain": plain})) == ["plain.csv"]
    files = table_file_contents({"plain": plain, "surfaces": accented})
    assert rows_of(files["surfaces.csv"])[:2] == [["skin", "kwh"], ["façade", "1.5"]]
    (sheet,) = openpyxl.load_workbook(io.BytesIO(files["tables.xlsx"]))
    assert (sheet.title, list(sheet.values)) == ("surfaces", [("skin", "kwh"), ("façade", 1.5), ("'=1?", None)])
