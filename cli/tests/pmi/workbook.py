"""Print the PMI of a NIST STEP File Analyzer workbook as JSON: id, text and faces of each item."""

import json
import re
import sys
from collections.abc import Iterator

import openpyxl

Row = dict[str, str]


def rows(path: str) -> Iterator[tuple[str, Row]]:
    """Each row of each sheet, by the first line of its column's heading."""
    for sheet in openpyxl.load_workbook(path, read_only=True):
        headings: list[str] = []
        for values in sheet.iter_rows(values_only=True):
            cells = ["" if value is None else str(value) for value in values]
            if headings and cells and cells[0].isdigit():
                yield sheet.title, dict(zip(headings, cells, strict=False))
            elif cells[:1] == ["ID"]:
                headings = [cell.split("\n")[0] for cell in cells]


def faces(cell: str) -> list[int]:
    """The numbers in a line such as `(2) advanced_face 441 442`."""
    lines = re.findall(r"_face ([\d ]+)", cell)
    return sorted(int(number) for line in lines for number in line.split())


def item(sheet: str, row: Row) -> tuple[str, int, str, list[int]] | None:
    """The list of `stepwright pmi` that a row belongs in, then its id, text and faces."""
    if "GD&T" in row:
        frame = next(line for line in row["GD&T"].split("\n") if "|" in line)
        return "tolerances", int(row["ID"]), frame, faces(row["Toleranced Geometry"])
    if "Dimensional" in row and "dimension" in row:
        number = int(row["dimension"].split()[-1])
        return "dimensions", number, row["Dimensional"], faces(row["Associated Geometry"])
    if sheet == "datum_feature":
        return "datums", int(row["ID"]), row["Datum"], faces(row["Associated Geometry"])
    return None


if __name__ == "__main__":
    items = (item(sheet, row) for sheet, row in rows(sys.argv[1]))
    json.dump([found for found in items if found], sys.stdout)
