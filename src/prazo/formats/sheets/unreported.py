"""What calamine does not tell about a workbook.

It gives an error value or a formula with no result as an empty cell, which would skip a machine in silence. It also
drops the zeros that a format such as 00000 shows, and the merged cells of OpenDocument files.
"""

import html
import io
import posixpath
import re
from dataclasses import dataclass, field
from xml.etree import ElementTree
from zipfile import ZipFile

from prazo.formats.sheets.cells import Area, Broken
from prazo.language import Text
from prazo.model.errors import InputError, quote

# Calamine holds a sheet's whole rectangle in memory, however empty it is.
MOST_CELLS = 30_000_000

_XLSX_CELL = re.compile(rb"<(?:\w+:)?c\b([^>]*)(?<!/)>(.*?)</(?:\w+:)?c>", re.DOTALL)
_XLSX_ADDRESS = re.compile(rb"""\br=["']([A-Z]+)(\d+)["']""")
_XLSX_FILLED = re.compile(rb"""\br=["']([A-Z]+)(\d+)["'][^>]*(?<!/)>""")
_XLSX_FORMULA = re.compile(rb"<(?:\w+:)?f\b[^>]*>([^<]*)")
_XLSX_VALUE = re.compile(rb"<(?:\w+:)?v\b[^>]*>([^<]*)")
_XLSX_TYPE = re.compile(rb"""\bt=["'](\w+)""")
_XLSX_STYLE = re.compile(rb"""\bs=["'](\d+)""")


@dataclass
class Details:
    broken: dict[tuple[int, int], Broken] = field(default_factory=dict)
    padded: dict[tuple[int, int], int] = field(default_factory=dict)
    """The digits shown, by cell."""
    merged: list[Area] = field(default_factory=list)


def check_extent(name: str, rows: int, columns: int) -> None:
    if rows * columns > MOST_CELLS:
        raise InputError(
            Text(
                "sheet {name} spans {rows} rows and {columns} columns, past the limit of {limit} cells",
                name=quote(name),
                rows=rows,
                columns=columns,
                limit=MOST_CELLS,
            )
        )


def local_attributes(element: ElementTree.Element) -> dict[str, str]:
    """Attributes without their namespaces. Of two with one name, the later is kept."""
    return {name.rpartition("}")[2]: value for name, value in element.attrib.items()}


def _column(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def _padding(number_format: str) -> int:
    return len(number_format) if re.fullmatch("00+", number_format) else 0


def in_xlsx(archive: ZipFile) -> dict[str, Details]:
    members = {name.replace("\\", "/").casefold(): name for name in archive.namelist()}

    def part(path: str) -> bytes:
        return archive.read(members[posixpath.normpath(posixpath.join("/xl", path))[1:].casefold()])

    book = ElementTree.fromstring(part("workbook.xml"))
    targets = {
        link.get("Id"): link.get("Target", "") for link in ElementTree.fromstring(part("_rels/workbook.xml.rels"))
    }
    paddings = _xlsx_paddings(part("styles.xml")) if "xl/styles.xml" in members else {}
    # Some programs store 0 for every formula, and ask Excel to calculate them on opening.
    postponed = any(one.get("fullCalcOnLoad") in ("1", "true") for one in book.iterfind("{*}calcPr"))
    details, formulas = {}, []
    for sheet in map(local_attributes, book.iterfind("{*}sheets/{*}sheet")):
        found = details[sheet["name"]] = Details()
        if target := targets.get(sheet.get("id")):
            formulas += [(found, *one) for one in _scan_xlsx(sheet["name"], part(target), paddings, found)]
    if postponed and all(value == "0" for *_, value in formulas):
        for found, address, formula, _ in formulas:
            found.broken[address] = formula
    return details


def _xlsx_paddings(xml: bytes) -> dict[int, int]:
    styles = ElementTree.fromstring(xml)
    digits = {one.get("numFmtId"): _padding(one.get("formatCode", "")) for one in styles.iterfind(".//{*}numFmt")}
    used = enumerate(digits.get(style.get("numFmtId"), 0) for style in styles.iterfind("{*}cellXfs/{*}xf"))
    return {style: count for style, count in used if count}


def _scan_xlsx(
    name: str, xml: bytes, paddings: dict[int, int], found: Details
) -> list[tuple[tuple[int, int], Broken, str]]:
    """Fill in the details, and return the formulas that have results."""
    if addresses := _XLSX_FILLED.findall(xml):
        columns = max(map(_column, {letters for letters, _ in addresses})) + 1
        check_extent(name, int(addresses[-1][1]) - int(addresses[0][1]) + 1, columns)
    if not paddings and not re.search(rb"""[<:]f[ >/]|t=["']e["']""", xml):
        return []
    formulas = []
    for attributes, content in _XLSX_CELL.findall(xml):
        kind = typed[1] if (typed := _XLSX_TYPE.search(attributes)) else b"n"
        formula = _XLSX_FORMULA.search(content)
        digits = paddings.get(int(style[1])) if paddings and (style := _XLSX_STYLE.search(attributes)) else None
        if not (formula or digits or kind == b"e"):
            continue
        value = stored[1].decode() if (stored := _XLSX_VALUE.search(content)) else ""
        written = Broken("=" + html.unescape(formula[1].decode())) if formula else None
        broken = Broken(value or "#N/A") if kind == b"e" else None if value or kind == b"str" else written
        if not (cell := _XLSX_ADDRESS.search(attributes)):
            if broken:
                raise InputError(
                    Text("sheet {name} holds the error {value}", name=quote(name), value=quote(broken.text))
                )
            continue
        address = int(cell[2]) - 1, _column(cell[1])
        if broken:
            found.broken[address] = broken
        elif written:
            formulas.append((address, written, value))
        if digits and value and not broken and kind == b"n":
            found.padded[address] = digits
    return formulas


def in_ods(archive: ZipFile) -> dict[str, Details]:
    details = {}
    for table in ElementTree.fromstring(archive.read("content.xml")).iterfind(".//{*}spreadsheet/{*}table"):
        name = local_attributes(table)["name"]
        found = details[name] = Details()
        number = 0
        for row in table.iterfind(".//{*}table-row"):
            repeats = int(local_attributes(row).get("number-rows-repeated", 1))
            _scan_ods_row(name, row, range(number, number + repeats), found)
            number += repeats
    return details


def _scan_ods_row(name: str, row: ElementTree.Element, numbers: range, found: Details) -> None:
    column = 0
    for cell in row:
        about, text = local_attributes(cell), "".join(cell.itertext()).strip()
        columns = range(column, column := column + int(about.get("number-columns-repeated", 1)))
        height, width = (int(about.get(f"number-{way}-spanned", 1)) for way in ("rows", "columns"))
        if height * width > 1:
            found.merged.append((numbers[0], columns[0], numbers[0] + height - 1, columns[0] + width - 1))
        if not text and not about.keys() & {"value-type", "formula"}:
            continue
        check_extent(name, numbers.stop, columns.stop)
        addresses = ((number, index) for number in numbers for index in columns)
        if about.get("value-type") == "error" or ("formula" in about and text.startswith(("#", "Err:"))):
            found.broken |= dict.fromkeys(addresses, Broken(text))
        elif "formula" in about and "value-type" not in about and not len(cell):
            found.broken |= dict.fromkeys(addresses, Broken("=" + about["formula"].partition("=")[2]))
        elif about.get("value-type") == "float" and re.fullmatch(r"0\d+", text):
            found.padded |= dict.fromkeys(addresses, len(text))


def in_xls(content: bytes) -> dict[str, Details]:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    paddings = [_padding(book.format_map[style.format_key].format_str or "") for style in book.xf_list]
    details = {}
    for sheet in book.sheets():
        found = details[sheet.name] = Details()
        for number, row in enumerate(sheet.get_rows()):
            for column, cell in enumerate(row):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    found.broken[number, column] = Broken(xlrd.error_text_from_code.get(cell.value, "#N/A"))
                elif cell.ctype == xlrd.XL_CELL_NUMBER and paddings[cell.xf_index]:
                    found.padded[number, column] = paddings[cell.xf_index]
    return details
