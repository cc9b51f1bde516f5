"""Writes an IFC4 file of 50 MB, and times how ifcopenshell reads the name of each wall."""

import sys
import time

import ifcopenshell
import ifcopenshell.guid

SIZE = 50_000_000
START = """ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('ViewDefinition [ReferenceView]'),'2;1');
FILE_NAME('walls.ifc','2026-01-01T00:00:00',(''),(''),'','','');
FILE_SCHEMA(('IFC4'));
ENDSEC;
DATA;
#1=IFCCARTESIANPOINT((0.,0.,0.));
#2=IFCAXIS2PLACEMENT3D(#1,$,$);
#3=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,#2,$);
#4=IFCDIRECTION((0.,0.,1.));
"""


def wall(number: int) -> str:
    """A placed, extruded wall with a property, in a dozen instances."""
    n = 10 + 12 * number
    ids = [ifcopenshell.guid.compress(f"{n + at:032x}") for at in range(3)]
    return f"""#{n}=IFCCARTESIANPOINT(({number * 1.25},{number % 97 * 310.5},0.));
#{n + 1}=IFCAXIS2PLACEMENT3D(#{n},$,$);
#{n + 2}=IFCLOCALPLACEMENT($,#{n + 1});
#{n + 3}=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,{1000.5 + number},200.);
#{n + 4}=IFCEXTRUDEDAREASOLID(#{n + 3},#2,#4,2700.);
#{n + 5}=IFCSHAPEREPRESENTATION(#3,'Body','SweptSolid',(#{n + 4}));
#{n + 6}=IFCPRODUCTDEFINITIONSHAPE($,$,(#{n + 5}));
#{n + 7}=IFCWALL('{ids[0]}',$,'Wall {number}',$,$,#{n + 2},#{n + 6},$,.SOLIDWALL.);
#{n + 8}=IFCPROPERTYSINGLEVALUE('IsExternal',$,IFCBOOLEAN(.T.),$);
#{n + 9}=IFCPROPERTYSINGLEVALUE('FireRating',$,IFCLABEL('EI 60'),$);
#{n + 10}=IFCPROPERTYSET('{ids[1]}',$,'Pset_WallCommon',$,(#{n + 8},#{n + 9}));
#{n + 11}=IFCRELDEFINESBYPROPERTIES('{ids[2]}',$,$,$,(#{n + 7}),#{n + 10});
"""


def write(path: str) -> int:
    """Returns the number of walls."""
    with open(path, "w", encoding="ascii") as file:
        size, walls = file.write(START), 0
        while size < SIZE:
            size += file.write(wall(walls))
            walls += 1
        file.write("ENDSEC;\nEND-ISO-10303-21;\n")
    return walls


def read(path: str, walls: int) -> float:
    start = time.perf_counter()
    file = ifcopenshell.open(path)
    names = [wall.Name for wall in file.by_type("IfcWall")]
    seconds = time.perf_counter() - start
    if len(set(names)) != walls:
        sys.exit(f"{len(names)} names for {walls} walls")
    return seconds


def main(path: str) -> None:
    walls = write(path)
    for _ in range(3):
        print(f"seconds {read(path, walls)}")


if __name__ == "__main__":
    main(sys.argv[1])
