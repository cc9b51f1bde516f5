"""Instances by name."""

import gzip

import numpy as np
import pytest
import stepwright
from stepwright import Typed
from support import HOUSE, LIBRARY, SHARED, SPACER, STACK, needs_shared


@pytest.fixture
def library(library_schema):
    return stepwright.open(LIBRARY, schema=library_schema)


def test_by_type_takes_subtypes_and_any_case(library):
    assert [it.instance_id for it in library.by_type("ITEM")] == [1, 2]
    assert library.by_type("book", include_subtypes=False) == [library.by_id(1)]
    assert [it.is_a() for it in library] == ["book", "atlas", "shelf"]
    assert library.by_id(2).is_a("Book") and not library.by_id(3).is_a("book")
    assert len({library.by_id(1), library.by_id(1)}) == 1
    for missing in (lambda: library.by_type("boook"), lambda: library.by_id(9)):
        with pytest.raises(stepwright.NotFoundError):
            missing()


def test_explicit_derived_and_inverse_attributes(library):
    book, atlas, shelf = library
    assert book.to_dict() == {
        "title": "Tides",
        "size": Typed("pages", 120),
        "state": "t",
        "is_lent": True,
        "users": 3,
        "code": "31A",
    }
    assert (atlas.size, atlas.is_lent, atlas.code) == (("minutes", 2.5), "unknown", None)
    assert (book.label, book.same_code, book.shelves) == ("Tides!", "31A", (shelf,))
    assert shelf.items == (book, atlas) and book.users() == [shelf] and book["users"] == 3
    assert book.users("book") == [] and "shelves" in dir(book)
    assert (repr(shelf), shelf.line_number) == ("#3=SHELF((#1,#2));", 10)
    with pytest.raises(AttributeError, match="#1 book, line 8.*title") as caught:
        book.titel  # noqa: B018
    assert (caught.value.instance, caught.value.line) == (1, 8)


def test_instances_of_an_edition():
    file = stepwright.open(STACK)
    assert (file.schema, file.header.name) == ("ap214e3", "stack-ap214.stp")
    product = file.by_type("product")[0]
    assert (product.id, product.name) == ("SP-20-10-12", "spacer")
    unit = file.by_id(20)
    assert unit.is_a() == "length_unit+named_unit+si_unit" and unit.prefix == "milli"
    assert unit.dimensions.length_exponent == 1
    assert file.by_id(60).edge_start.is_a("vertex_point")


@needs_shared
def test_an_ifc_schema_given_at_run_time():
    file = stepwright.open(HOUSE, schema=SHARED / "schemas/other/ifc4.exp")
    north, south = file.by_type("IfcWall")
    assert (north.Name, north.PredefinedType) == ("North", "solidwall")
    assert north.IsDecomposedBy[0].RelatedObjects == (south,)


def test_without_a_schema_the_error_says_what_to_do():
    with pytest.raises(stepwright.SchemaError, match="LIBRARY.*schema="):
        stepwright.open(LIBRARY).by_type("book")


def test_broken_instances_raise_errors(library_schema):
    content = LIBRARY.replace(b"(#1,#2)", b"(#1,#7)").replace(b",$,$)", b")")
    _, atlas, shelf = stepwright.open(content, schema=library_schema)
    with pytest.raises(stepwright.InstanceError, match="#7"):
        shelf.to_dict()
    with pytest.raises(stepwright.InstanceError, match="does not fit"):
        atlas.to_dict()


def test_changes_show_in_every_later_result(library):
    book, atlas, shelf = library
    before = library.check(only="schema")
    atlas.title, atlas.state, atlas.size = "Côtes", "t", Typed("minutes", 3)
    new = library.create("book", title="New", size=Typed("pages", 1), state="worn", is_lent=False)
    shelf.items += (new,)
    assert (atlas.title, shelf.items[2].title) == ("Côtes", "New")
    assert (atlas.label, new.shelves) == ("Côtes!", (shelf,))
    assert (before.verdict, library.check(only="schema").verdict) == ("fail", "pass")
    assert b"MINUTES(3.)" in library.to_bytes()
    shelf.items = [book]
    library.remove(new)
    assert len(library) == 3
    # Its number is not given again, so the object stays that of a removed instance.
    library.create("shelf", items=[])
    with pytest.raises(stepwright.NotFoundError):
        new.to_dict()


def test_a_value_must_fit_its_attribute(library):
    book, _, shelf = library
    new, endless = library.create("shelf", items=[]), []
    endless.append(endless)
    content = library.to_bytes()
    for instance, name, value in [
        (book, "title", 3),
        (book, "title", None),
        (book, "size", 3),
        (book, "size", Typed("minutes", float("nan"))),
        (book, "state", "new"),
        (book, "label", "derived"),
        (shelf, "items", [new]),
        (new, "items", [shelf]),
        (shelf, "items", endless),
        (shelf, "items", [stepwright.open(LIBRARY).by_id(1)]),
    ]:
        with pytest.raises(stepwright.EditError):
            setattr(instance, name, value)
    with pytest.raises(stepwright.EditError, match="needs size, state, is_lent"):
        library.create("book", title="Half")
    with pytest.raises(stepwright.EditError, match="abstract"):
        library.create("item", title="Any")
    with pytest.raises(TypeError):
        book.title = object()
    assert library.to_bytes() == content


def test_saving_changes_only_what_was_set(tmp_path):
    file = stepwright.open(SPACER)
    file.by_id(4).name = "washer"
    file.save(tmp_path / "a.stp")
    expected = SPACER.read_bytes().replace(b"-12','spacer'", b"-12','washer'")
    assert (tmp_path / "a.stp").read_bytes() == expected != SPACER.read_bytes()
    point = file.create("cartesian_point", name="", coordinates=np.array([1, 2, 3]))
    assert point.coordinates == (1.0, 2.0, 3.0) and point.dim == 3


def test_a_packed_file_is_not_overwritten_with_text(tmp_path):
    path = tmp_path / "a.stpz"
    path.write_bytes(gzip.compress(SPACER.read_bytes()))
    file = stepwright.open(path)
    file.by_id(4).name = "washer"
    with pytest.raises(stepwright.WriteError, match="packed"):
        file.save(path)
