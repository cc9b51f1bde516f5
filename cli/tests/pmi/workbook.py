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


def faces(cell: str, of_dimension: dict[str, str]) -> list[int]:
    """The numbers in a line such as `(2) advanced_face 441 442`, or those of a size's row."""
    for size in re.findall(r"dimensional_size (\d+)", cell):
        cell += "\n" + of_dimension.get(size, "")
    lines = re.findall(r"_face ([\d ]+)", cell)
    return sorted({int(number) for line in lines for number in line.split()})


def is_dimension(row: Row) -> bool:
    return "Dimensional" in row and "dimension" in row


def item(sheet: str, row: Row, sizes: dict[str, str]) -> tuple[str, int, str, list[int]] | None:
    """The list of `stepwright pmi` that a row belongs in, then its id, text and faces."""
    if "GD&T" in row:
        frame = next(line for line in row["GD&T"].split("\n") if "|" in line)
        return "tolerances", int(row["ID"]), frame, faces(row["Toleranced Geometry"], sizes)
    if is_dimension(row):
        number = int(row["dimension"].split()[-1])
        return "dimensions", number, row["Dimensional"], faces(row["Associated Geometry"], sizes)
    if sheet == "datum_feature":
        return "datums", int(row["ID"]), row["Datum"], faces(row["Associated Geometry"], sizes)
    return None


if __name__ == "__main__":
    table = list(rows(sys.argv[1]))
    dimensions = (row for _, row in table if is_dimension(row))
    geometry = {row["dimension"].split()[-1]: row["Associated Geometry"] for row in dimensions}
    items = (item(sheet, row, geometry) for sheet, row in table)
    json.dump([found for found in items if found], sys.stdout)
