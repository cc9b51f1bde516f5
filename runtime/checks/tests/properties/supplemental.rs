use crate::fixture::*;

struct Fixture {
    file: File,
    part: Part,
    set: u64,
    link: u64,
    plane: u64,
    line: u64,
    usage: u64,
    subset: u64,
}

/// A brick with a named coordinate system, a datum plane and a centre line.
fn fixture() -> Fixture {
    let mut file = File::new();
    let (part, _) = file.brick();
    let axes = file.axes([1.0, 2.0, 3.0], Y);
    file.edit(axes, "''", "'tool target'");
    let plane = file.add(format!("PLANE('mid plane',#{axes})"));
    let ends = [ORIGIN, [0.0, 0.0, 500.0]].map(|at| file.point("", at));
    let line = file.add(format!("POLYLINE('axis',{})", list(&ends)));
    let set = file.add(format!(
        "CONSTRUCTIVE_GEOMETRY_REPRESENTATION('helpers',(#{axes},#{plane},#{line}),#{IN_MM})"
    ));
    let link = file.add(format!(
        "CONSTRUCTIVE_GEOMETRY_REPRESENTATION_RELATIONSHIP('',$,#{},#{set})",
        part.representation
    ));
    let feature = file.add(format!("DATUM_FEATURE('','',#{},.T.)", part.shape));
    let usage = file.add(format!(
        "GEOMETRIC_ITEM_SPECIFIC_USAGE('','',#{feature},#{set},#{plane})"
    ));
    let subset = file.add(format!(
        "SHAPE_REPRESENTATION('front view',(#{line}),#{IN_MM})"
    ));
    file.add(format!(
        "DESCRIPTION_ATTRIBUTE('supplemental geometry subset',#{subset})"
    ));
    Fixture {
        file,
        part,
        set,
        link,
        plane,
        line,
        usage,
        subset,
    }
}

#[test]
fn it_is_listed_with_its_names_subsets_and_pmi() {
    let Fixture {
        mut file,
        part,
        line,
        usage,
        subset,
        ..
    } = fixture();
    let feature = usage - 1;
    let datum = file.add(format!("DATUM('','',#{},.F.,'A')", part.shape));
    file.add(format!(
        "SHAPE_ASPECT_RELATIONSHIP('','',#{feature},#{datum})"
    ));
    let checked = file.check();
    assert_eq!(checked.findings(), []);
    let [set] = &checked.supplemental.sets[..] else {
        panic!("one set")
    };
    assert_eq!(set.part.as_deref(), Some("brick"));
    let listed: Vec<_> = set
        .elements
        .iter()
        .map(|one| (one.kind, &*one.name, one.bound))
        .collect();
    assert_eq!(
        listed,
        [
            ("placement", "tool target", None),
            ("surface", "mid plane", Some(false)),
            ("curve", "axis", Some(true))
        ]
    );
    assert_eq!(set.elements[0].location, Some([1.0, 2.0, 3.0]));
    assert_eq!(set.elements[1].pmi, [feature, datum]);
    assert_eq!(
        (set.subsets[0].instance, &set.subsets[0].elements[..]),
        (subset, &[line][..])
    );
}

#[test]
fn it_is_left_out_of_the_parts_properties_but_may_have_its_own() {
    let Fixture {
        mut file,
        part,
        set,
        line,
        subset,
        ..
    } = fixture();
    file.add(format!(
        "SHAPE_REPRESENTATION_RELATIONSHIP('','',#{},#{subset})",
        part.representation
    ));
    let aspect = file.aspect(part, set, line);
    let length = file.measure("curve length measure", "LENGTH", 500.0, MM);
    file.property(GEOMETRIC, aspect, "independent curve length", &[length]);
    let checked = file.check();
    checked.assert_green(1);
    assert!(checked.measurement.total.curves.is_empty());
    assert_eq!(checked.measurement.total.bounding_box.unwrap().max[2], 30.0);
}

#[test]
fn each_departure_is_located() {
    let Fixture {
        file,
        part,
        set,
        link,
        plane,
        line,
        usage,
        subset,
    } = fixture();
    let shape = format!("#{}", part.representation);
    let assert_finds = |edits: &[(u64, &str, &str)], expected: (&str, u64)| {
        let mut file = file.clone();
        edits
            .iter()
            .for_each(|&(id, from, to)| file.edit(id, from, to));
        assert_eq!(file.check().findings(), [expected]);
    };
    assert_finds(
        &[(set, "),#9)", "),#10)"), (subset, "),#9)", "),#10)")],
        ("supplemental.context", set),
    );
    assert_finds(
        &[(subset, "),#9)", "),#10)")],
        ("supplemental.context", subset),
    );
    assert_finds(
        &[(link, &shape, &format!("#{subset}"))],
        ("supplemental.link", set),
    );
    assert_finds(
        &[(link, "CONSTRUCTIVE_GEOMETRY", "SHAPE")],
        ("supplemental.link", link),
    );
    assert_finds(
        &[(usage, &format!("#{set}"), &shape)],
        ("supplemental.used_representation", usage),
    );
    assert_finds(
        &[(set, &format!(",#{line}"), "")],
        ("supplemental.subset", subset),
    );
    assert_finds(
        &[(part.representation, "(#", &format!("(#{plane},#"))],
        ("supplemental.in_part_shape", plane),
    );
}

#[test]
fn shells_are_allowed_from_the_second_edition_of_ap242() {
    let Fixture { mut file, set, .. } = fixture();
    let faces = file.box_faces(ORIGIN, [1.0; 3]);
    let shell = file.add(format!("OPEN_SHELL('',{})", list(&faces[..2])));
    file.edit(set, "(#", &format!("(#{shell},#"));
    for schema in [AP214, AP242_E1] {
        file.schema = schema;
        assert_eq!(file.check().findings(), [("supplemental.item_type", shell)]);
    }
    file.schema = AP242_E2;
    assert_eq!(file.check().findings(), []);

    let solid = file.solid(&faces);
    file.edit(set, "(#", &format!("(#{solid},#"));
    file.description = "a part".into();
    assert_eq!(
        file.check().findings(),
        [
            ("supplemental.header", 0),
            ("supplemental.item_type", solid)
        ]
    );
}

#[test]
fn the_name_of_a_bounded_plane_belongs_on_the_plane() {
    let Fixture {
        mut file,
        set,
        plane,
        ..
    } = fixture();
    let [.., top] = file.box_faces(ORIGIN, [1.0; 3]);
    let face = file.add(format!("FACE_SURFACE('lid',(#{}),#{plane},.T.)", top - 1));
    file.edit(set, "(#", &format!("(#{face},#"));
    assert_eq!(file.check().findings(), []);
    file.edit(plane, "mid plane", "");
    assert_eq!(file.check().findings(), [("supplemental.name", face)]);
}
