//! The forms that AP242 adds.

use stepwright_checks::Grade;
use stepwright_checks::pmi::{self, FeatureKind, TargetShape};

use crate::{Fixture, faces, read, read_and_check, with_context};

#[test]
fn frames_show_every_modifier() {
    let pmi = read(&Fixture::ap242());
    let found: Vec<_> = pmi.tolerances.iter().map(|it| &*it.text).collect();
    let expected = [
        "∥ | .200 | A [z,u] | B Ⓜ [⌀9.8] | C",
        "⌖ | ⌀0.1 Ⓜ Ⓕ Ⓟ 25-0.5 ⌀0.5 MAX | A-B Ⓜ  SEP REQT",
        "⌓ | 0.5 Ⓤ 0.1  ALL AROUND",
        "⏥ | 0.1 / 25×9.8",
        "⌓ | 0.5  ALL OVER",
        "⌒ | 0.5  ◁∥ A-B  ↔",
        "⌓ | NON-UNIFORM",
    ];
    assert_eq!(found, expected);
    assert_eq!(pmi.tolerance(561).unwrap().datums, ["A-B"]);
    assert_eq!(
        faces(pmi.tolerance(562).unwrap().feature.as_ref().unwrap()),
        [103, 104, 105]
    );
    assert_eq!(
        pmi.tolerance(564).unwrap().feature.as_ref().unwrap().kind,
        FeatureKind::Part
    );
}

#[test]
fn select_values_without_their_type_names_read_the_same() {
    let untyped = Fixture::ap242()
        .edit(548, "COMMON_DATUM_LIST((#546,#547))", "(#546,#547)")
        .edit(
            541,
            "SIMPLE_DATUM_REFERENCE_MODIFIER(.MAXIMUM_MATERIAL_REQUIREMENT.)",
            ".MAXIMUM_MATERIAL_REQUIREMENT.",
        );
    assert_eq!(read(&untyped), read(&Fixture::ap242()));
}

#[test]
fn a_modifier_of_a_later_edition_is_kept() {
    let pmi = read(&Fixture::ap242().edit(561, ".FREE_STATE.", ".BRAND_NEW."));
    assert!(pmi.tolerance(561).unwrap().text.contains("Ⓜ BRAND NEW"));
}

#[test]
fn dimensions_are_basic_reference_and_oriented() {
    let pmi = read(&Fixture::ap242());
    let found: Vec<_> = pmi
        .dimensions
        .iter()
        .map(|it| (&*it.text, it.basic, it.reference))
        .collect();
    assert_eq!(
        found,
        [("[⌀10] Ⓔ <ST>", true, false), ("(20)", false, true)]
    );
    assert_eq!(pmi.dimensions[1].orientation, Some([0.0, 0.0, 1.0]));
    assert_eq!(faces(&pmi.datum(522).unwrap().features[0]), [108]);
}

#[test]
fn supplemental_geometry_is_marked() {
    let pmi = read(&Fixture::ap242());
    let axis = pmi.tolerance(561).unwrap().feature.as_ref().unwrap();
    let found: Vec<_> = axis
        .geometry
        .iter()
        .map(|it| (it.instance, it.supplemental))
        .collect();
    assert_eq!(found, [(108, false), (516, true)]);
}

#[test]
fn targets_are_areas_and_movable_points() {
    let pmi = read(&Fixture::ap242());
    let [area, point] = &pmi.datum_targets[..] else {
        panic!("two targets")
    };
    assert_eq!(
        (&*area.label, &area.shape, area.geometry[0].instance),
        ("C1", &TargetShape::Area, 107)
    );
    assert_eq!(
        (point.movable, point.geometry[0].instance),
        (Some([0.0, 0.0, 1.0]), 102)
    );
}

#[test]
fn surface_texture_and_notes() {
    let pmi = read(&Fixture::ap242());
    let [texture] = &pmi.surface_textures[..] else {
        panic!("one texture")
    };
    assert_eq!(texture.text, "Ra 1.6 µm (material removal required)");
    assert_eq!(
        (texture.values[0].1.value, faces(&texture.feature)),
        (0.0016, vec![102])
    );
    assert_eq!(pmi.notes[0].text, "BREAK SHARP EDGES");
}

#[test]
fn a_tessellated_annotation_has_its_plane_view_and_graphics() {
    with_context(Fixture::tessellated().text(), |cx| {
        let pmi = pmi::read(cx);
        let [annotation] = &pmi.annotations[..] else {
            panic!("one annotation")
        };
        assert_eq!(
            (annotation.kind.as_deref(), annotation.plane),
            (Some("flatness"), Some(720))
        );
        assert_eq!(
            (&annotation.presents[..], annotation.geometry[0].instance),
            (&[703][..], 102)
        );
        assert_eq!(pmi.annotation_planes[0].origin, [0.0, 0.0, 30.0]);

        let corners = [[0.0, 0.0, 30.0], [6.0, 0.0, 30.0], [6.0, 6.0, 30.0]];
        let graphics = pmi::graphics(cx, annotation).unwrap();
        assert_eq!(
            (graphics.lines, graphics.triangles),
            (vec![corners.to_vec()], vec![corners])
        );

        let [view] = &pmi.views[..] else {
            panic!("one view")
        };
        let camera = view.camera.as_ref().unwrap();
        assert_eq!(
            (&*view.name, &view.annotations[..]),
            ("section", &[718][..])
        );
        assert_eq!((camera.distance, camera.window), (100.0, [30.0, 40.0]));
        assert_eq!(
            camera.clipping_planes,
            [[[0.0, 0.0, 30.0], [0.0, 0.0, 1.0]]]
        );
    });
}

#[test]
fn validation_properties_match_closed_forms() {
    let (_, report) = read_and_check(Fixture::tessellated().text());
    assert_eq!(report.properties.len(), 17);
    for property in &report.properties {
        assert!(
            property.deviation.is_some_and(|it| it < 1e-9),
            "{property:?}"
        );
    }
    assert!(!report.incomplete);
}

#[test]
fn a_property_that_cannot_be_recomputed_says_why() {
    for (name, withholds) in [("font name", false), ("number of unicorns", true)] {
        let (_, report) = read_and_check(
            Fixture::tessellated()
                .edit(763, "datum references", name)
                .text(),
        );
        let property = report
            .properties
            .iter()
            .find(|it| it.instance == 763)
            .unwrap();
        assert_eq!(property.grade, Grade::Unchecked);
        assert!(property.reason.is_some());
        assert_eq!(report.incomplete, withholds);
    }
}

#[test]
fn unknown_and_damaged_pmi_is_listed() {
    let fixture = Fixture::ap242()
        .with("#900=WOBBLE_TOLERANCE('','',#552,#500);\n#901=FLATNESS_TOLERANCE('','',,#500);")
        .edit(560, "#545", "#999");
    let pmi = with_context(fixture.text(), pmi::read);
    let listed: Vec<_> = pmi
        .not_understood
        .iter()
        .map(|it| (it.instance, &*it.entity))
        .collect();
    let expected = [
        (560, "parallelism_tolerance"),
        (900, "wobble_tolerance"),
        (901, "flatness_tolerance"),
    ];
    assert_eq!(listed, expected);
}

#[test]
fn holes_and_threads_read_as_callouts() {
    let pmi = read(&Fixture::holes());
    let holes: Vec<_> = pmi.holes.iter().map(|it| (it.kind, &*it.text)).collect();
    let expected = [
        ("basic", "2X ⌀10 H7 THRU"),
        ("counterbore", "⌀10 ↧20 ⌴ ⌀16 ↧4 ±0.1 TIP 118°"),
        ("countersink", "⌀10 THRU ⌵ ⌀14 X 90°"),
    ];
    assert_eq!(holes, expected);
    let thread = &pmi.threads[0];
    assert_eq!(
        (&*thread.text, thread.geometry[0].instance),
        ("M12×1.75 6H", 109)
    );
}

#[test]
fn attributes_and_persistent_ids_are_plain_data() {
    use stepwright_product::{attributes, ids};
    let set = "#810=PROPERTY_DEFINITION('coating',$,#8);
               #811=PROPERTY_DEFINITION_RELATIONSHIP('decomposition','',#810,#791);";
    let found = with_context(Fixture::tessellated().with(set).text(), attributes::read);
    let [finish] = &found[..] else {
        panic!("{found:?}")
    };
    let value = finish.value.as_ref().unwrap().to_string();
    assert_eq!(
        (
            &*finish.name,
            &*value,
            finish.target.as_str(),
            finish.group.as_deref()
        ),
        ("finish", "anodised", "part", Some("coating"))
    );
    let found = with_context(Fixture::holes().anchored("<base>=#101;").text(), ids::read);
    let found: Vec<_> = found
        .iter()
        .map(|it| (&it.id[..4], it.instance, it.items[0]))
        .collect();
    assert_eq!(found, [("0b2f", Some(960), 102), ("base", None, 101)]);
}
