"""The sheets of an Excel or OpenDocument workbook."""

import io
import re
import zipfile
from datetime import date, datetime, time, timedelta
from typing import Any

from prazo.formats.sheets import unreported
from prazo.formats.sheets.cells import Cell, Grid, clean
from prazo.formats.source import OLD_EXCEL
from prazo.language import Text
from prazo.model import limits
from prazo.model.errors import InputError

# Excel shows 30 hours in a clock format as a date in January 1900.
_DAY_ZERO = datetime(1899, 12, 31)
# Calamine leaves an OpenDocument duration of a day or more as the file spells it.
_ODS_DURATION = re.compile(r"PT(\d{1,9})H(\d\d?)M(\d\d?(?:\.\d+)?)S")


def read_workbook(content: bytes) -> list[Grid]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        details = _details(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [
            (about, book.get_sheet_by_name(about.name))
            for about in book.sheets_metadata
            if about.typ == SheetTypeEnum.WorkSheet
        ]
        return [
            _grid(sheet, details.get(about.name, unreported.Details()), about.visible != SheetVisibleEnum.Visible)
            for about, sheet in sheets
        ]
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # a damaged file can fail in any way, even as a panic in the Rust library
        if "EncryptedPackage".encode("utf-16-le") in content or "password" in str(error).casefold():
            raise InputError(Text("the workbook has a password; save a copy without one")) from None
        raise InputError(Text("the workbook is damaged, cut short, or not .xlsx, .xlsm, .xls or .ods")) from error


def _details(content: bytes) -> dict[str, unreported.Details]:
    if content.startswith(OLD_EXCEL):
        return unreported.in_xls(content)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_BYTES:
            limit = limits.UNPACKED_BYTES // 10**6
            raise InputError(Text("unpacked, the workbook is past the limit of {limit} MB", limit=limit))
        return unreported.in_ods(archive) if "content.xml" in archive.namelist() else unreported.in_xlsx(archive)


def _grid(sheet: Any, details: unreported.Details, hidden: bool) -> Grid:
    top, left = sheet.start or (0, 0)
    margin: list[Cell] = [None] * left
    rows = {number: margin + list(map(_cell, row)) for number, row in enumerate(sheet.to_python(), top)}
    for (number, column), broken in details.broken.items():
        row = rows.setdefault(number, [])
        row += [None] * (column + 1 - len(row))
        row[column] = broken
    for (number, column), digits in details.padded.items():
        if type(value := rows[number][column]) is int:
            rows[number][column] = f"{value:0{digits}}"
    filled = {number: rows[number] for number in sorted(rows) if rows[number].count(None) < len(rows[number])}
    merged = [(*first, *last) for first, last in sheet.merged_cell_ranges or ()] or details.merged
    return Grid(sheet.name, filled, merged, hidden)


def _cell(value: Any) -> Cell:
    if type(value) is str:
        if value.startswith("PT") and (length := _ODS_DURATION.fullmatch(value)):
            return timedelta(hours=int(length[1]), minutes=int(length[2]), seconds=float(length[3]))
        return clean(value) if value else None
    if type(value) is float:
        return int(value) if value.is_integer() and abs(value) <= 2**53 else value
    if isinstance(value, date):
        moment = value if isinstance(value, datetime) else datetime.combine(value, time())
        if moment.year <= 1900:
            return moment - _DAY_ZERO
        rounded = (moment + timedelta(seconds=0.5)).replace(microsecond=0) if moment.year < 9999 else moment
        return rounded if rounded.time() != time() else rounded.date()
    return value  # type: ignore[no-any-return]
