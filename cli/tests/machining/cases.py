"""Writes parts that are hard to recognise, and truth.json with what is on them.

Usage: cases.py FOLDER

Each is cut from a block of 100 x 60 x 30 whose top is at z = 0.
"""

import json
import math
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut, BRepAlgoAPI_Fuse
from OCP.BRepBuilderAPI import BRepBuilderAPI_NurbsConvert
from OCP.BRepFilletAPI import BRepFilletAPI_MakeChamfer, BRepFilletAPI_MakeFillet
from OCP.BRepPrimAPI import (
    BRepPrimAPI_MakeBox,
    BRepPrimAPI_MakeCylinder,
    BRepPrimAPI_MakeRevol,
    BRepPrimAPI_MakeSphere,
)
from OCP.gp import gp_Ax1, gp_Ax2, gp_Dir, gp_Pnt, gp_Trsf
from OCP.Message import Message
from OCP.ShapeUpgrade import ShapeUpgrade_UnifySameDomain
from OCP.STEPControl import STEPControl_AsIs, STEPControl_Writer
from OCP.TopAbs import TopAbs_EDGE, TopAbs_SOLID
from OCP.TopoDS import TopoDS
from parts import Point, Shape, block, box_of, outline, prism, within

Truth = dict[str, Any]
CASES: list[tuple[Shape, Truth]] = []


def box(low: Point, high: Point) -> Shape:
    return BRepPrimAPI_MakeBox(gp_Pnt(*low), gp_Pnt(*high)).Shape()


def cut(*tools: Shape, stock: Shape = None) -> Shape:
    part = stock or box((0, 0, -30), (100, 60, 0))
    for tool in tools:
        part = BRepAlgoAPI_Cut(part, tool).Shape()
    unified = ShapeUpgrade_UnifySameDomain(part)
    unified.Build()
    return within(unified.Shape(), TopAbs_SOLID)[0]


def rod(start: Point, direction: Point, radius: float, length: float) -> Shape:
    axis = gp_Ax2(gp_Pnt(*start), gp_Dir(*direction))
    return BRepPrimAPI_MakeCylinder(axis, radius, length).Shape()


def turned(x: float, y: float, *profile: tuple[float, float]) -> Shape:
    corners = [(x + radius, y, z) for radius, z in profile]
    face = outline((x, y, profile[0][1]), *corners, (x, y, profile[-1][1]))
    return BRepPrimAPI_MakeRevol(face, gp_Ax1(gp_Pnt(x, y, 0), gp_Dir(0, 0, 1))).Shape()


def polygon(depth: float, *corners: tuple[float, float]) -> Shape:
    first, *rest = [(x, y, -depth) for x, y in corners]
    return prism(outline(first, *rest), 0, 0, depth + 1)


def blend(
    part: Shape, size: float, wanted: Callable[[Any, Any], bool], chamfer: bool = False
) -> Shape:
    """Rounds or chamfers the edges whose boxes have the wanted corners."""
    maker = BRepFilletAPI_MakeChamfer(part) if chamfer else BRepFilletAPI_MakeFillet(part)
    for edge in within(part, TopAbs_EDGE):
        bounds = box_of([edge], gp_Trsf())
        corners = (bounds.CornerMin(), bounds.CornerMax())
        if wanted(*([round(value, 3) for value in corner.Coord()] for corner in corners)):
            maker.Add(size, TopoDS.Edge(edge))
    return maker.Shape()


def case(name: str, part: Shape, *features: Truth, setups: int = 1, unassigned: int = 0) -> None:
    truth = {"name": name, "features": features, "setups": setups, "unassigned": unassigned}
    CASES.append((part, truth))


def a(kind: str, **parameters: Any) -> Truth:
    return {"type": kind, **parameters}


def crossings() -> None:
    along, across = block(-1, 20, 101, 30, 8), block(40, -1, 52, 61, 8)
    slots = a("slot", width=10, depth=8, length=100), a("slot", width=12, depth=8, length=60)
    case("slots-of-one-depth", cut(along, across), *slots)
    case(
        "steps-of-one-depth",
        cut(block(-1, -1, 101, 10, 6), block(-1, -1, 15, 61, 6)),
        a("step", form="through", width=10, depth=6),
        a("step", form="through", width=15, depth=6),
    )
    case(
        "pockets-of-one-depth",
        cut(block(10, 10, 50, 35, 9), block(40, 25, 85, 50, 9)),
        a("pocket", length=40, width=25, depth=9),
        a("pocket", length=45, width=25, depth=9),
    )
    case(
        "slot-in-slot",
        cut(block(-1, 15, 101, 45, 5), block(-1, 25, 101, 35, 12)),
        a("slot", width=30, depth=5),
        a("slot", width=10, depth=7),
    )
    case(
        "slot-through-pocket",
        cut(block(20, 10, 70, 50, 8), along),
        a("pocket", length=50, width=40, depth=8),
        slots[0],
    )
    case(
        "crossing-holes-of-one-size",
        cut(rod((50, 30, 1), (0, 0, -1), 5, 32), rod((-1, 30, -15), (1, 0, 0), 5, 102)),
        a("round_hole", form="through", diameter=10, depth=30),
        a("round_hole", form="through", diameter=10, depth=100),
        setups=2,
    )
    case(
        "hole-through-a-clevis",
        cut(block(-1, 20, 101, 40, 22), rod((50, -1, -10), (0, 1, 0), 4, 62)),
        a("slot", width=20, depth=22),
        a("round_hole", form="through", diameter=8, depth=60),
        setups=2,
    )
    case(
        "step-from-the-side",
        cut(block(-1, -1, 101, 12, 6), rod((50, -1, -20), (0, 1, 0), 4, 21)),
        a("step", width=6, depth=12, axis=[0.0, 1.0, 0.0]),
        a("round_hole", form="blind", diameter=8, depth=20),
    )


def holes() -> None:
    case(
        "blind-from-both-sides",
        cut(rod((50, 30, 1), (0, 0, -1), 5, 11), rod((50, 30, -31), (0, 0, 1), 5, 13)),
        a("round_hole", form="blind", depth=10),
        a("round_hole", form="blind", depth=12),
        setups=2,
    )
    case(
        "counterbored-from-both-sides",
        cut(turned(50, 30, (9, 1), (9, -6), (4, -6), (4, -26), (7, -26), (7, -31))),
        a("round_hole", diameter=8, counterbore_diameter=18, counterbore_depth=6, depth=26),
        a("round_hole", form="blind", diameter=14, depth=4),
        setups=2,
    )
    case(
        "three-diameters",
        cut(turned(50, 30, (12, 1), (12, -4), (8, -4), (8, -10), (4, -10), (4, -31))),
        a("round_hole", diameter=8, counterbore_diameter=16, counterbore_depth=6),
        a("round_hole", form="blind", diameter=24, depth=4),
    )
    case(
        "chamfered-counterbore",
        cut(turned(50, 30, (10, 1), (8, -1), (8, -6), (4, -6), (4, -31))),
        a("round_hole", diameter=8, counterbore_diameter=16, counterbore_depth=6, depth=30),
        a("chamfer", first_offset=1, second_offset=1),
    )
    ball = BRepPrimAPI_MakeSphere(gp_Pnt(20, 30, -10), 5).Shape()
    part = cut(
        BRepAlgoAPI_Fuse(rod((20, 30, 1), (0, 0, -1), 5, 11), ball).Shape(),
        rod((50, 30, 1), (0, 0, -1), 6, 13),
        turned(80, 30, (6, 1), (6, -10), (4, -12)),
    )
    case(
        "bottoms",
        blend(part, 2, lambda low, high: low[2] == high[2] == -12 and high[0] < 60),
        a("round_hole", bottom="round", bottom_radius=5, depth=10),
        a("round_hole", bottom="flat", bottom_radius=2, depth=12),
        a("round_hole", bottom="conical", tip_angle=90, tip_diameter=8, depth=10),
    )
    case(
        "tapered",
        cut(turned(50, 30, (6, 0), (5, -30))),
        a("round_hole", diameter=12, depth=30, taper_angle=2 * math.degrees(math.atan(1 / 30))),
    )
    case(
        "hole-in-a-round-corner",
        cut(block(20, 10, 70, 50, 8, 8), rod((28, 18, 1), (0, 0, -1), 3, 32)),
        a("pocket", length=50, width=40, corner_radius=8),
        a("round_hole", form="through", diameter=6, depth=22),
    )
    case(
        "groove-in-a-bore",
        cut(turned(50, 30, (6, 1), (6, -10), (8, -10), (8, -13), (6, -13), (6, -31))),
        a("round_hole", form="through", diameter=12, depth=30),
        unassigned=3,
    )


def cavities() -> None:
    ell = (10, 10), (80, 10), (80, 25), (30, 25), (30, 50), (10, 50)
    general = {"profile": "general", "form": "closed", "length": 70, "width": 40}
    case("ell", cut(polygon(7, *ell)), a("pocket", **general, depth=7, bottom="flat"))
    case("ell-through", cut(polygon(31, *ell)), a("pocket", **general, bottom="through"))
    island = BRepAlgoAPI_Cut(block(20, 10, 80, 50, 8), box((40, 25, -9), (60, 35, 2))).Shape()
    case("island", cut(island), a("pocket", length=60, width=40, depth=8))
    case("open-pocket", cut(block(20, -1, 80, 12, 8)), a("pocket", form="open", width=60))
    ends = [rod((x, 30, 1), (0, 0, -1), 5, 32) for x in (30, 70)]
    case(
        "obround",
        cut(block(30, 25, 70, 35, 31), *ends),
        a("slot", form="closed", bottom="through", length=50, width=10, depth=30),
    )
    case(
        "ball-end-grooves",
        cut(
            block(-1, 10, 101, 20, 4),
            rod((-1, 15, -4), (1, 0, 0), 5, 102),
            rod((-1, 40, 3), (1, 0, 0), 5, 102),
        ),
        a("slot", bottom="round", width=10, depth=9, floor_radius=5),
        a("slot", bottom="round", width=8, depth=2, floor_radius=5),
    )
    sloped = outline((-1, 20, -10), (-1, 40, -10), (-1, 42, 0), (-1, 18, 0))
    case(
        "drafted-slot",
        cut(prism(sloped, 102, 0, 0)),
        a("slot", width=20, depth=10, draft_angle=math.degrees(math.atan(0.2))),
    )
    pocket = cut(block(20, 10, 70, 50, 10, 6))
    rounded = a("pocket", length=50, width=40, depth=10, corner_radius=6)
    case(
        "floor-radius",
        blend(pocket, 2, lambda low, high: low[2] == high[2] == -10),
        rounded | {"floor_radius": 2},
        a("fillet", form="concave", radius=2),
    )
    case(
        "chamfered-rim",
        blend(pocket, 1, lambda low, high: low[2] == 0 and 0 < low[0] and high[0] < 100, True),
        rounded,
        a("chamfer", first_offset=1, second_offset=1),
    )
    both = cut(turned(85, 30, (6, 1), (3, -2), (3, -31)), stock=pocket)
    case(
        "b-splines",
        BRepBuilderAPI_NurbsConvert(both).Shape(),
        rounded,
        a("round_hole", diameter=6, countersink_diameter=10, countersink_angle=90),
    )


def edges() -> None:
    stock = cut()
    case(
        "top-chamfers",
        blend(stock, 3, lambda low, high: low[2] == 0, True),
        *[a("chamfer", first_offset=3, second_offset=3, angle=45)] * 4,
    )
    case(
        "wide-chamfers",
        blend(stock, 13, lambda low, high: high[1] == 0 and low[2] == high[2], True),
        *[a("chamfer", first_offset=13, second_offset=13)] * 2,
    )
    case(
        "upright-rounds",
        blend(stock, 5, lambda low, high: low[2] != high[2]),
        *[a("fillet", form="convex", radius=5, length=30)] * 4,
    )
    case(
        "all-rounds",
        blend(stock, 4, lambda low, high: True),
        *[a("fillet", form="convex", radius=4)] * 12,
        setups=2,
    )
    case(
        "inner-fillet",
        blend(
            cut(block(-1, -1, 101, 30, 12)), 3, lambda low, high: low[1:] == high[1:] == [30, -12]
        ),
        a("step", width=30, depth=12, floor_radius=3),
        a("fillet", form="concave", radius=3, length=100),
    )


def main() -> None:
    folder = Path(sys.argv[1])
    Message.DefaultMessenger_s().ChangePrinters().Clear()
    for group in (crossings, holes, cavities, edges):
        group()
    for part, truth in CASES:
        writer = STEPControl_Writer()
        writer.Transfer(part, STEPControl_AsIs)
        writer.Write(str(folder / f"{truth['name']}.stp"))
    (folder / "truth.json").write_text(json.dumps([truth for _, truth in CASES]))


if __name__ == "__main__":
    main()
