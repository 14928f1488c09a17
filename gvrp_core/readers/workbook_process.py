"""Parses a workbook from standard input, as a process of its own.

A damaged or hostile workbook can make the parser ask for gigabytes, or abort. Here that ends only this process.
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

MOST_BYTES = 1 << 30
_FAILED_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"(?:[^>]* t="e"[^>]*>|[^>]*><f[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>)')


def read_sheets(content: bytes, most_rows: int, most_columns: int) -> dict[str, list[list[Any]]] | str:
    """The visible sheets, or one word for why not."""
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    except PasswordError:
        return "locked"
    sheets = {}
    for about in book.sheets_metadata:
        if about.visible == SheetVisibleEnum.Visible:
            sheet = book.get_sheet_by_name(about.name)
            rows, columns = sheet.end or (0, 0)
            if rows >= most_rows or columns >= most_columns:
                return "large"
            sheets[about.name] = sheet.to_python(skip_empty_area=False)
    with suppress(zipfile.BadZipFile, KeyError):
        _mark_failed_formulas(zipfile.ZipFile(io.BytesIO(content)), sheets)
    return sheets


def _mark_failed_formulas(archive: zipfile.ZipFile, sheets: dict[str, list[list[Any]]]) -> None:
    """The parser gives a blank for #N/A and for a formula never worked out, and a blank weight would count as 0."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.attrib["Id"]: link.attrib["Target"].removeprefix("/xl/") for link in links}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        link = next(value for key, value in sheet.attrib.items() if key.endswith("}id"))
        rows = sheets.get(sheet.attrib["name"], [])
        for found in _FAILED_CELL.finditer(archive.read(f"xl/{targets[link]}")):
            column = sum((letter - 64) * 26**power for power, letter in enumerate(found[1][::-1]))
            if b't="str"' not in found[0]:
                with suppress(IndexError):
                    rows[int(found[2]) - 1][column - 1] = "#N/A"


if __name__ == "__main__":
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    sys.stdout.buffer.write(pickle.dumps(read_sheets(sys.stdin.buffer.read(), *map(int, sys.argv[1:]))))
