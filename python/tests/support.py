"""Inputs, and the binary that results are held against."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "examples"
SPACER = EXAMPLES / "spacer-ap214.stp"
STACK = EXAMPLES / "stack-ap214.stp"
BROKEN = EXAMPLES / "spacer-broken.stp"
PLATE = EXAMPLES / "plate-ap203.stp"
SHARED = Path(os.environ.get("STEPWRIGHT_SHARED", ROOT.parent / "shared"))
BINARY = os.environ.get("STEPWRIGHT_BINARY", ROOT / "target/debug/stepwright")

needs_shared = pytest.mark.skipif(
    not SHARED.is_dir() and "CI" not in os.environ, reason="there is no reference folder"
)

LIBRARY_SCHEMA = """
SCHEMA library;
TYPE pages = INTEGER; END_TYPE;
TYPE minutes = REAL; END_TYPE;
TYPE extent = SELECT (pages, minutes); END_TYPE;
TYPE grade = ENUMERATION OF (t, worn); END_TYPE;
ENTITY item ABSTRACT SUPERTYPE;
  title : STRING;
INVERSE
  shelves : SET OF shelf FOR items;
END_ENTITY;
ENTITY book SUBTYPE OF (item);
  size : extent;
  state : grade;
  is_lent : LOGICAL;
  users : OPTIONAL INTEGER;
  code : OPTIONAL BINARY;
DERIVE
  label : STRING := title + '!';
  same_code : BINARY := code;
WHERE
  named : title <> '';
END_ENTITY;
ENTITY atlas SUBTYPE OF (book); END_ENTITY;
ENTITY shelf;
  items : LIST OF item;
END_ENTITY;
END_SCHEMA;
"""


def part21(schema, data):
    return (
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n"
        "FILE_NAME('','2026-01-01T00:00:00',(''),(''),'','','');\n"
        f"FILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;\n{data}\nENDSEC;\nEND-ISO-10303-21;\n"
    ).encode()


LIBRARY = part21(
    "LIBRARY",
    "#1=BOOK('Tides',PAGES(120),.T.,.T.,3,\"31A\");\n"
    "#2=ATLAS('',MINUTES(2.5),.WORN.,.U.,$,$);\n"
    "#3=SHELF((#1,#2));",
)
HOUSE = part21(
    "IFC4",
    "#1=IFCWALL('0aaaaaaaaaaaaaaaaaaaaa',$,'North',$,$,$,$,$,.SOLIDWALL.);\n"
    "#2=IFCWALLSTANDARDCASE('1aaaaaaaaaaaaaaaaaaaaa',$,'South',$,$,$,$,$,$);\n"
    "#3=IFCRELAGGREGATES('2aaaaaaaaaaaaaaaaaaaaa',$,$,$,#1,(#2));",
)


def binary_json(*arguments):
    command = [BINARY, *map(str, arguments), "--format", "json"]
    run = subprocess.run(command, capture_output=True, text=True)
    assert run.stdout, run.stderr
    return json.loads(run.stdout)


def without_engine(report):
    """Builds differ in which editions they compile, and both engines give the same findings."""
    return report | {"schema": report["schema"] | {"engine": None}}


def python(code, *arguments, **options):
    command = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=300, **options)
