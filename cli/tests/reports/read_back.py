"""Reads a report with a library that stepwright does not use, and prints what it saw as JSON.

Usage: read_back.py junit|sarif|xlsx FILE
"""

import importlib
import json
import sys
from pathlib import Path


def junit(path: Path) -> object:
    """Each suite with its totals and its cases."""
    suites = importlib.import_module("junitparser").JUnitXml.fromfile(str(path))
    return [
        {
            "name": suite.name,
            "totals": [suite.tests, suite.failures, suite.errors, suite.skipped],
            "cases": {
                case.name: [
                    [type(result).__name__, result.message, result.text] for result in case.result
                ]
                for case in suite
            },
        }
        for suite in suites
    ]


def sarif(path: Path) -> object:
    """The run, as the library's typed model holds it."""
    log = importlib.import_module("sarif_pydantic").Sarif.model_validate_json(path.read_bytes())
    return log.runs[0].model_dump(mode="json", by_alias=True, exclude_none=True)


def xlsx(path: Path) -> object:
    """The rows of each sheet. A formula is an object, unlike any text."""
    workbook = importlib.import_module("openpyxl").load_workbook(path)
    return {
        sheet.title: [
            [{"formula": cell.value} if cell.data_type == "f" else cell.value for cell in row]
            for row in sheet.iter_rows()
        ]
        for sheet in workbook
    }


if __name__ == "__main__":
    reader = {"junit": junit, "sarif": sarif, "xlsx": xlsx}[sys.argv[1]]
    json.dump(reader(Path(sys.argv[2])), sys.stdout)
