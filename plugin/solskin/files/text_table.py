"""Rows and columns from delimited text or a workbook, with numbers in any common spelling."""

import csv
import io
import re
import zipfile
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import islice, repeat
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from solskin import limits
from solskin.arrays import Array
from solskin.errors import InputError, suggest
from solskin.files.text import decode, normalise_name, read_bytes

_MANY_ROWS = 5000
_BLANK_CELLS = {"", "na", "n/a", "#n/a", "#nv", "nan", "null", "none", "-", "--", "?"}
_THOUSANDS = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
_NUMBER = re.compile(r"[-+]?(\d[\d.,]*|[.,]\d+)([eE][-+]?\d+)?", re.ASCII)
_TOTALS = re.compile(r"(grand |annual |year(ly)? )?(totals?|sum|summe|gesamt\w*|average|mean|m(in|ax)(imum)?)\b", re.I)
_MOST_NOTE_ROWS = 30  # rows between the header and the data, after the data, or within one quoted cell
_NUMBER_CLEANUP = str.maketrans({"\u2212": "-", **dict.fromkeys(" \u00a0\u202f\u2009'\u2019")})


def normalise_header(name: str) -> str:
    """Give a header in the form that is compared: `Temp Air` becomes `temp_air`."""
    return normalise_name(name).replace(" ", "_")


class TextTable:
    """The non-blank rows of a delimited file or a workbook. Rows count from 0; messages give the file's lines."""

    def __init__(self, path: Path, content: bytes | None = None) -> None:
        """Read the file at `path`. With `content`, the path is only a name for messages."""
        self.path = path
        content = read_bytes(path) if content is None else content
        if content.startswith(b"\xd0\xcf\x11\xe0"):
            raise InputError(f"{path}: this is an old Excel workbook. Save it as .xlsx or .csv.")
        self.text = _workbook_as_csv(content, path) if content.startswith(b"PK\x03\x04") else decode(content, path)[0]
        if self.text.count("\n") > limits.ROWS:
            raise InputError(f"{path}: the file has more than the limit of {limits.ROWS:,} rows.")
        lines = self.text.split("\n")
        if '"' in self.text:
            _join_multiline_cells(lines)
        self.line_numbers = [index for index, line in enumerate(lines, 1) if line.strip(' \t,;|"\u00a0')]
        stated = re.fullmatch(r'"?sep=(.)"?\s*', lines[0], re.IGNORECASE)
        self.line_numbers = self.line_numbers[1:] if stated else self.line_numbers
        self.lines = [lines[index - 1] for index in self.line_numbers]
        if not self.lines:
            raise InputError(f"{path}: the file is empty.")
        self.delimiter = stated[1] if stated else _guess_delimiter(self.lines)

    def __len__(self) -> int:
        return len(self.lines)

    def row_error(self, row: int, message: str) -> InputError:
        """Make an InputError that names the file and the line of this row."""
        return InputError(f"{self.path}, line {self.line_numbers[min(row, len(self) - 1)]}: {message}")

    def row_cells(self, row: int) -> list[str]:
        line = self.lines[row] if row < len(self) else ""
        if self.delimiter == " ":
            return line.split()
        if '"' not in line:
            return [cell.strip() for cell in line.split(self.delimiter)]
        try:
            cells = next(csv.reader([line], delimiter=self.delimiter, skipinitialspace=True))
        except csv.Error:
            raise self.row_error(row, "the line cannot be split into fields. Check its quotation marks.") from None
        return [cell.strip() for cell in cells]

    @cached_property
    def head(self) -> list[list[str]]:
        """The cells of the first 100 rows, normalised as headers unless the row starts with a whole number."""
        rows = map(self.row_cells, range(min(len(self), 100)))
        return [cells if cells[0].isdigit() else [normalise_header(cell) for cell in cells] for cells in rows]

    def find_header(self, names: Sequence[str]) -> int:
        """Find the first row that has all of these names. Titles may stand above it."""
        for row, cells in enumerate(self.head):
            if all(normalise_header(name) in cells for name in names):
                for name in names:
                    if cells.count(normalise_header(name)) > 1:
                        raise self.row_error(row, f"two columns are called {name!r}. Rename one.")
                return row
        row = max(range(len(self.head)), key=lambda row: sum(c[:1].isalpha() for c in self.head[row]))
        missing = next((name for name in names if normalise_header(name) not in self.head[row]), names[0])
        raise self.row_error(row, f"there is no column {missing!r}. {suggest(missing, self.row_cells(row))}")

    def data_rows_below(self, header: int) -> range:
        """Give the rows of data under a header, without rows of units, totals or notes before and after them."""
        start, stop = header + 1, len(self)
        while start < min(stop, header + _MOST_NOTE_ROWS) and self._is_remark(start):
            start += 1
        while stop > max(start, len(self) - _MOST_NOTE_ROWS) and self._is_remark(stop - 1):
            stop -= 1
        return range(start, stop)

    def _is_remark(self, row: int) -> bool:
        cells = list(filter(None, self.row_cells(row)))
        if cells and _TOTALS.match(cells[0]) and not re.search(r"\d:\d\d", "".join(cells[1:2])):
            return True
        if any(re.match(r"[-+.,]?\d(?![/a-z])|\D{0,24}[\d ,/.-]*\d:\d\d", cell) for cell in cells):
            return False
        return len(cells) > 1 or not cells or cells[0].lower() not in _BLANK_CELLS - {"-"}

    def column_texts(self, rows: range, columns: Sequence[int]) -> list[list[str]]:
        """Give the text of these rows as a list for each column. Short rows give empty cells."""
        if self.delimiter != " " and not any('"' in line for line in self.lines[rows.start : rows.stop]):
            last = max(columns, default=0)
            split = [line.split(self.delimiter, last + 1) for line in self.lines[rows.start : rows.stop]]
            return [[cells[column].strip() if column < len(cells) else "" for cells in split] for column in columns]
        by_column: list[list[str]] = [[] for _ in columns]
        for row in rows:
            cells = self.row_cells(row)
            for values, column in zip(by_column, columns, strict=True):
                values.append(cells[column] if column < len(cells) else "")
        return by_column

    def numeric_columns(self, rows: range, columns: Mapping[str, int], width: int | None = None) -> dict[str, Array]:
        """Read columns as numbers, with NaN where they are blank. No row may have more than `width` fields."""
        if not rows:
            raise self.row_error(rows.start, "there are no rows of data.")
        lines = self.lines[rows.start : rows.stop]
        if width and self.delimiter != " ":
            for row, count in zip(rows, map(str.count, lines, repeat(self.delimiter)), strict=False):
                if count >= width and any(self.row_cells(row)[width:]):
                    question = "Is there a decimal comma, or a line end missing?"
                    raise self.row_error(row, f"the row has more than {width} fields. {question}")
        if len(lines) > _MANY_ROWS and (quick := self._numbers_by_pandas(lines, columns)):
            return quick
        if self.delimiter in ", ":
            delimiter, used = self.delimiter.strip() or None, list(columns.values())
            try:
                table = np.loadtxt(lines, delimiter=delimiter, usecols=used, comments=None, quotechar='"', ndmin=2)
                if len(table) == len(lines):
                    return dict(zip(columns, np.where(np.isfinite(table), table, np.nan).T, strict=True))
            except ValueError:
                pass  # blanks, short rows or other spellings: go cell by cell
        texts = self.column_texts(rows, list(columns.values()))
        return {name: self.parse_column(cells, rows.start, name) for name, cells in zip(columns, texts, strict=True)}

    def _numbers_by_pandas(self, lines: Sequence[str], columns: Mapping[str, int]) -> dict[str, Array] | None:
        """Read many rows quickly with pandas, or give None unless the numbers plainly have decimal points."""
        text = "\n".join(lines)
        if self.delimiter == " ":
            return None
        if self.delimiter != "," and ("," in text or not re.search(r"\.\d{4}|\b0\.\d", text)):
            return None
        used = list(set(columns.values()))
        try:
            table = pd.read_csv(io.BytesIO(text.encode()), sep=self.delimiter, header=None, usecols=used, dtype=float)
        except ValueError:
            return None
        if len(table) != len(lines):
            return None
        values = table[list(columns.values())].to_numpy()
        return dict(zip(columns, np.where(np.isfinite(values), values, np.nan).T, strict=True))

    def parse_number(self, row: int, text: str, name: str) -> float:
        """Parse one number of a file's header, with a decimal point or comma."""
        try:
            value = float(text.translate(_NUMBER_CLEANUP).replace(",", "."))
        except ValueError:
            value = np.nan
        if not np.isfinite(value):
            raise self.row_error(row, f"the {name} is {text!r}, which is not a number. Correct the header.")
        return value

    def parse_column(self, cells: Sequence[str], first_row: int, name: str) -> Array:
        """Parse a column's cells as numbers, NaN where blank, inferring its decimal mark and thousands separator."""
        tidy = [cell.translate(_NUMBER_CLEANUP) for cell in cells]
        for row, cell in enumerate(tidy, first_row):
            if not _NUMBER.fullmatch(cell) and cell.lower() not in _BLANK_CELLS:
                raise self.row_error(row, f"{name} is {cells[row - first_row]!r}, which is not a plain number.")
        decimal = self._decimal_mark(tidy, first_row, name)
        group = "," if decimal == "." else "."
        values = np.full(len(tidy), np.nan)
        for index, cell in enumerate(tidy):
            if cell.lower() in _BLANK_CELLS:
                continue
            whole, _, fraction = cell.partition(decimal)
            if (group in whole and not _THOUSANDS[group].fullmatch(whole)) or re.search("[.,]", fraction):
                raise self.row_error(
                    first_row + index, f"{name} is {cell!r}, but other rows use {decimal!r} for decimals."
                )
            values[index] = float(cell.replace(group, "").replace(decimal, "."))
        return np.where(np.isfinite(values), values, np.nan)

    def _decimal_mark(self, cells: Sequence[str], first_row: int, name: str) -> str:
        ambiguous = None
        for index, cell in enumerate(cells):
            marks = [char for char in cell if char in ".,"]
            if not marks:
                continue
            if len(marks) > 1:
                return marks[-1] if marks[0] != marks[-1] else ".,".replace(marks[0], "")
            if not _THOUSANDS[marks[0]].fullmatch(cell):
                return marks[0]
            ambiguous = ambiguous or (index, marks[0])
        if ambiguous is None:
            return "."
        index, mark = ambiguous
        if mark == ("," if self.delimiter == ";" else "."):
            return mark
        raise self.row_error(
            first_row + index,
            f"{name} is {cells[index]!r}, where {mark!r} may mark decimals or thousands. "
            "Save the file without thousands separators, and with commas between fields and points for decimals.",
        )


def _join_multiline_cells(lines: list[str]) -> None:
    """Join a quoted cell that runs over several lines into the first. The others are emptied, to keep the count."""
    uneven = iter([index for index, line in enumerate(lines) if line.count('"') % 2])
    for start in uneven:
        if not re.search(r'(^|[,;\t|]) *"([^"]|"")*$', lines[start]):
            continue  # a mark for inches, for instance
        end = next(uneven, start)
        if end - start <= _MOST_NOTE_ROWS:
            lines[start : end + 1] = [" ".join(lines[start : end + 1])] + [""] * (end - start)


def _guess_delimiter(lines: Sequence[str]) -> str:
    middle = len(lines) // 2
    sample = [re.sub(r'"[^"]*"', "", line) for line in lines[middle : middle + 25]]
    for delimiter in "\t;|":
        if Counter(delimiter in line for line in sample).most_common(1)[0][0]:
            return delimiter
    # A lone column under a lone name: its commas are decimal marks.
    if not any("," in line for line in lines[:1]) and all(re.fullmatch(r"\s*-?\d+(,\d+)?\s*", s) for s in sample):
        first_number = next(row for row, line in enumerate(lines) if re.fullmatch(r"[-\d,.\s\"]+", line))
        if "," not in lines[max(first_number - 1, 0)]:
            return ";"
    return ","


def _workbook_as_csv(content: bytes, path: Path) -> str:
    """Give the one sheet of a workbook that holds a table, as CSV text."""
    import openpyxl

    try:
        if sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(content)).infolist()) > limits.FILE_BYTES:
            raise InputError(f"{path}: the workbook unpacks to more than {limits.FILE_BYTES / 1e6:,.0f} MB.")
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        sheets = {sheet.title: _filled_rows(sheet) for sheet in book.worksheets}
    except InputError:
        raise
    except Exception as error:  # openpyxl raises many kinds for a damaged file
        raise InputError(f"{path}: this is not a readable .xlsx workbook ({error}). Unpack or re-save it.") from None
    longest = max(map(len, sheets.values()), default=0)
    tables = [name for name, rows in sheets.items() if len(rows) > longest / 2]
    if len(tables) != 1:
        raise InputError(f"{path}: {len(tables)} sheets hold tables. Save the one that you mean in a file of its own.")
    text, rows = io.StringIO(), sheets[tables[0]]
    # The empty last cell makes every line hold a comma, so that nothing else is taken for the delimiter.
    csv.writer(text, lineterminator="\n").writerows([*rows.get(row, ()), None] for row in range(max(rows) + 1))
    return text.getvalue()


def _filled_rows(sheet: Any) -> dict[int, list[object]]:
    """Give a sheet's rows that have a value, by their index, each up to its last, whatever size it states."""
    sheet.reset_dimensions()
    rows = {}
    for index, row in enumerate(sheet.iter_rows(values_only=True)):
        if row and (count := len(row) - row.count(None)):
            last = next(islice((column for column, cell in enumerate(row) if cell is not None), count - 1, None))
            rows[index] = [cell.replace("\n", " ") if isinstance(cell, str) else cell for cell in row[: last + 1]]
    return rows
