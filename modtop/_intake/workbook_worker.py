"""Reads the workbook on standard input, and prints its sheets as JSON.

It is run as a script, in a process of its own with limited memory: a few bytes can describe a sheet of
billions of cells, and the reader then aborts where no exception handler can catch it. It imports nothing
of ours, so that it starts at once.
"""

import datetime
import io
import json
import re
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

# A number format such as 000 or 00 000 000 shows leading zeros that the stored number lacks.
_ZERO_PADDED = re.compile(r'0(?:[\\" -]*0)+')
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"

Padded = Iterator[tuple[str, int, int, int]]  # sheet, row, column, digits


class TooLargeError(Exception):
    pass


def read_sheets(content: bytes, max_rows: int, max_cells: int) -> list[dict[str, Any]]:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets: dict[str, dict[str, Any]] = {}
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        height, width = (index + 1 for index in sheet.end or (-1, -1))
        max_cells -= height * width
        if height > max_rows or max_cells < 0:
            raise TooLargeError
        hidden = about.visible != SheetVisibleEnum.Visible
        sheets[about.name] = {"name": about.name, "hidden": hidden, "rows": _rows(sheet)}
    # The values are read already; a quirk in the formats must not lose them.
    with suppress(Exception):
        for name, row, column, digits in _padded_cells(content, max_rows):
            cells = sheets[name]["rows"][row]
            if isinstance(cells[column], int):
                cells[column] = str(cells[column]).zfill(digits)
    return list(sheets.values())


def _rows(sheet: CalamineSheet) -> list[list[str | float]]:
    rows = [[_plain(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)]
    for (top, left), (bottom, _right) in sheet.merged_cell_ranges or ():
        for row in rows[top + 1 : bottom + 1]:
            if left < len(row) and any(cell != "" for cell in row):
                row[left] = rows[top][left]
    return rows


def _plain(cell: object) -> str | float:
    if isinstance(cell, bool):
        return str(cell).lower()
    if isinstance(cell, int | float):
        return int(cell) if abs(cell) < 1e18 and cell == int(cell) else float(f"{cell:.15g}")
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return cell.date().isoformat()
    return str(cell)


def _padded_cells(content: bytes, max_rows: int) -> Padded:
    if not content.startswith(b"PK"):
        return _padded_in_xls(content)
    archive = zipfile.ZipFile(io.BytesIO(content))
    if "content.xml" in archive.namelist():
        return _padded_in_ods(archive)
    formats = re.findall(r'formatCode="([^"]*)"', archive.read("xl/styles.xml").decode())
    is_used = any(_ZERO_PADDED.fullmatch(code.replace("&quot;", '"')) for code in formats)
    return _padded_in_xlsx(content, max_rows) if is_used else iter(())


def _padded_in_xlsx(content: bytes, max_rows: int) -> Padded:
    import openpyxl

    for sheet in openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True).worksheets:
        sheet.reset_dimensions()
        for _row, cells in zip(range(max_rows), sheet.iter_rows(), strict=False):
            for cell in cells:
                if cell.value is not None and _ZERO_PADDED.fullmatch(cell.number_format):
                    yield sheet.title, cell.row - 1, cell.column - 1, cell.number_format.count("0")


def _padded_in_xls(content: bytes) -> Padded:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    codes = [book.format_map[style.format_key].format_str or "" for style in book.xf_list]
    for sheet in book.sheets():
        for row, cells in enumerate(sheet.get_rows()):
            for column, cell in enumerate(cells):
                if cell.ctype == xlrd.XL_CELL_NUMBER and _ZERO_PADDED.fullmatch(codes[cell.xf_index]):
                    yield sheet.name, row, column, codes[cell.xf_index].count("0")


def _padded_in_ods(archive: zipfile.ZipFile) -> Padded:
    """OpenDocument stores each cell's text as it is shown."""
    from defusedxml.ElementTree import iterparse

    name, row = "", 0
    for event, element in iterparse(archive.open("content.xml"), events=("start", "end")):
        if (event, element.tag) == ("start", f"{_TABLE}table"):
            name, row = element.get(f"{_TABLE}name"), 0
        elif (event, element.tag) == ("end", f"{_TABLE}table-row"):
            column = 0
            for cell in element:
                shown = "".join("".join(cell.itertext()).split())
                if re.fullmatch(r"0[0-9]+", shown):
                    yield name, row, column, len(shown)
                column += int(cell.get(f"{_TABLE}number-columns-repeated", 1))
            row += int(element.get(f"{_TABLE}number-rows-repeated", 1))
            element.clear()


def main() -> None:
    max_rows, max_cells, memory_mb = map(int, sys.argv[1:])
    with suppress(ImportError, ValueError, OSError):  # not every system can limit memory
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (memory_mb * 2**20, memory_mb * 2**20))
    try:
        answer = json.dumps(read_sheets(sys.stdin.buffer.read(), max_rows, max_cells))
    except PasswordError:
        answer = '"password"'
    except (TooLargeError, MemoryError):
        answer = '"too_large"'
    sys.stdout.write(answer)


if __name__ == "__main__":
    main()
