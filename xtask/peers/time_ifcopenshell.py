"""Writes a valid and a broken IFC4 file, and times ifcopenshell's validation of each."""

import sys
import time

import ifcopenshell
import ifcopenshell.validate
from ifcopenshell.api import context, geometry, root, unit

WALLS = 2000


def write(path: str, walls: int, broken: bool) -> None:
    model = ifcopenshell.file(schema="IFC4")
    project = root.create_entity(model, ifc_class="IfcProject", name="Walls")
    unit.assign_unit(model)
    body = context.add_context(
        model,
        context_type="Model",
        context_identifier="Body",
        target_view="MODEL_VIEW",
        parent=context.add_context(model, context_type="Model"),
    )
    for number in range(walls):
        wall = root.create_entity(model, ifc_class="IfcWall", name=f"Wall {number}")
        geometry.edit_object_placement(model, product=wall)
        profile = model.create_entity(
            "IfcRectangleProfileDef", "AREA", XDim=1000.0 + number, YDim=200.0
        )
        shape = geometry.add_profile_representation(model, body, profile)
        geometry.assign_representation(model, product=wall, representation=shape)
        if broken and number % 10 == 0:
            shape.Items[0].ExtrudedDirection.DirectionRatios = (1.0, 0.0, 0.0)
    # The first release of IFC4 demands this of a project.
    create = model.create_entity
    owner = create("IfcOrganization", Name="Example")
    user = create("IfcPersonAndOrganization", create("IfcPerson", "example"), owner)
    application = create("IfcApplication", owner, "1", "Example", "example")
    project.OwnerHistory = create("IfcOwnerHistory", user, application, CreationDate=0)
    model.write(path)


def validate(path: str, broken: bool) -> float:
    """Processor time, which is never more than that on the clock for its one thread."""
    start = time.process_time()
    log = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(path, log, express_rules=True)
    seconds = time.process_time() - start
    if bool(log.statements) != broken:
        sys.exit(f"{path}: unexpected verdict: {log.statements[:1]}")
    return seconds


def main(valid: str, broken: str) -> None:
    # Each validation loads the rules anew. That is start-up, so it is taken off.
    write(valid, 0, False)
    start_up = min(validate(valid, False) for _ in range(2))
    for path, is_broken in (valid, False), (broken, True):
        write(path, WALLS, is_broken)
        print(f"seconds {validate(path, is_broken) - start_up}")


if __name__ == "__main__":
    main(*sys.argv[1:])
