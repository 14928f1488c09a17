"""Parses a workbook from standard input, as a process of its own.

A damaged or hostile workbook can make the parser ask for gigabytes, or abort. Here that ends only this process.
The parser gives a blank for a failed formula, and a blank weight would count as 0, so such cells are marked.
"""

import io
import pickle
import re
import sys
import zipfile
from contextlib import suppress
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, PasswordError, SheetVisibleEnum

Sheets = dict[str, list[list[Any]]]

MOST_BYTES = 2 << 30
FAILED = "#N/A"
_FAILED_ODS_CELL = re.compile(rb"<table:table-cell( [^>]*table:formula=[^>]*)>(?=\s*<text:p>(?:#[A-Z]|Err:))")
_ODS_VALUE = re.compile(rb' \w+:(?:value-type|value|string-value)="[^"]*"')
_FAILED_XLSX_CELL = re.compile(
    rb'<c r="([A-Z]+)(\d+)"(?:[^>]* t="e"[^>]*>|[^>]*><f[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>)'
)


def read_sheets(content: bytes, most_rows: int, most_columns: int) -> Sheets | str:
    """The visible sheets, or one word for why not."""
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(_with_ods_failures_as_text(content)))
    except PasswordError:
        return "locked"
    sheets = {}
    for about in book.sheets_metadata:
        if about.visible == SheetVisibleEnum.Visible:
            sheet = book.get_sheet_by_name(about.name)
            rows, columns = sheet.end or (0, 0)
            if rows > most_rows or columns >= most_columns:
                return "large"
            sheets[about.name] = sheet.to_python(skip_empty_area=False)
    if content.startswith(b"PK"):
        with suppress(KeyError):
            _mark_xlsx_failures(zipfile.ZipFile(io.BytesIO(content)), sheets)
    else:
        _mark_xls_failures(content, sheets)
    return sheets


def _with_ods_failures_as_text(content: bytes) -> bytes:
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        cells = archive.read("content.xml")
    except (zipfile.BadZipFile, KeyError):
        return content
    cells, failures = _FAILED_ODS_CELL.subn(
        lambda cell: b'<table:table-cell office:value-type="string"%b>' % _ODS_VALUE.sub(b"", cell[1]), cells
    )
    if not failures:
        return content
    with zipfile.ZipFile(mended := io.BytesIO(), "w") as copy:
        for name in archive.namelist():
            copy.writestr(name, cells if name == "content.xml" else archive.read(name))
    return mended.getvalue()


def _mark_xls_failures(content: bytes, sheets: Sheets) -> None:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content, logfile=sys.stderr, ragged_rows=True, ignore_workbook_corruption=True
    )
    for sheet in book.sheets():
        for row, cells in enumerate(sheets.get(sheet.name, [])[: sheet.nrows]):
            for column, kind in enumerate(sheet.row_types(row)[: len(cells)]):
                if kind == xlrd.XL_CELL_ERROR:
                    cells[column] = FAILED


def _mark_xlsx_failures(archive: zipfile.ZipFile, sheets: Sheets) -> None:
    """A formula that was never worked out counts as failed."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.attrib["Id"]: link.attrib["Target"].removeprefix("/xl/") for link in links}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        link = next(value for key, value in sheet.attrib.items() if key.endswith("}id"))
        rows = sheets.get(sheet.attrib["name"], [])
        for found in _FAILED_XLSX_CELL.finditer(archive.read(f"xl/{targets[link]}")):
            column = sum((letter - 64) * 26**power for power, letter in enumerate(found[1][::-1]))
            if b't="str"' not in found[0]:
                with suppress(IndexError):
                    rows[int(found[2]) - 1][column - 1] = FAILED


if __name__ == "__main__":
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    sys.stdout.buffer.write(pickle.dumps(read_sheets(sys.stdin.buffer.read(), *map(int, sys.argv[1:]))))
