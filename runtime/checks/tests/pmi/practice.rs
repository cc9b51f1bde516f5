//! Each pattern of the AP203e2/AP214 practice reads to the right model.

use stepwright_checks::pmi::{
    self, AngleSelection, AnnotationForm, DimensionClass, FeatureKind, GeometryKind, TargetShape,
    ToleranceType,
};

use crate::{Fixture, faces, read, with_context};

#[test]
fn dimensions_read_as_an_engineer_writes_them() {
    let pmi = read(&Fixture::practice());
    let found: Vec<_> = pmi
        .dimensions
        .iter()
        .map(|it| (it.instance, &*it.kind, &*it.text))
        .collect();
    let expected = [
        (1000, "linear distance", "20 ±0.1"),
        (1010, "linear distance", "60.00"),
        (1020, "angle", "135° ±0.5°"),
        (1030, "linear distance", "15"),
        (1040, "diameter", "⌀10 +0/-0.2"),
        (1050, "width", "59.9-60.3"),
        (1060, "radius", "R5.2 MAX"),
        (1070, "diameter", "⌀10 H7"),
        (1080, "curved distance", "⌒48.284"),
        (1090, "curve length", "⌒48 MIN"),
        (1100, "angle", "45°"),
        (1110, "linear distance", "25"),
        (1120, "linear distance", "20"),
    ];
    assert_eq!(found, expected);
}

#[test]
fn dimensions_lead_to_their_geometry() {
    let pmi = read(&Fixture::practice());
    let dimension = |id| pmi.dimension(id).unwrap();

    let directed = dimension(1010);
    assert_eq!(
        (directed.class, directed.directed),
        (DimensionClass::Location, true)
    );
    assert_eq!(
        directed.features.iter().map(faces).collect::<Vec<_>>(),
        [[107], [104]]
    );
    assert!(!dimension(1000).directed);
    assert_eq!(dimension(1020).angle, Some(AngleSelection::Large));
    assert_eq!(dimension(1050).nominal.as_ref().unwrap().value, 60.0);
    assert_eq!(faces(&dimension(1050).features[0]), [104, 107]);

    let axis = &dimension(1030).features[1];
    let geometry: Vec<_> = axis
        .geometry
        .iter()
        .map(|it| (it.instance, it.kind))
        .collect();
    assert_eq!(axis.kind, FeatureKind::Derived);
    assert_eq!(
        geometry,
        [(108, GeometryKind::Face), (1036, GeometryKind::Point)]
    );
    let offset = &dimension(1110).features[1];
    assert_eq!(offset.kind, FeatureKind::ParallelOffset);
    assert_eq!(offset.offset.as_ref().unwrap().value, 5.0);
    for id in [1080, 1090] {
        assert_eq!(
            dimension(id).path.as_ref().unwrap().geometry[0].instance,
            1088
        );
    }
}

#[test]
fn every_kind_of_derived_shape_is_told_apart() {
    let kinds = [
        ("APEX", FeatureKind::Apex),
        ("CENTRE_OF_SYMMETRY", FeatureKind::CentreOfSymmetry),
        ("EXTENSION", FeatureKind::Extension),
        ("GEOMETRIC_ALIGNMENT", FeatureKind::Alignment),
        ("GEOMETRIC_INTERSECTION", FeatureKind::Intersection),
        ("PERPENDICULAR_TO", FeatureKind::Perpendicular),
        ("TANGENT", FeatureKind::Tangent),
    ];
    for (keyword, kind) in kinds {
        let pmi = read(&Fixture::practice().edit(1034, "DERIVED_SHAPE_ASPECT", keyword));
        assert_eq!(pmi.dimension(1030).unwrap().features[1].kind, kind);
    }
}

#[test]
fn values_keep_the_unit_of_the_file_in_text_only() {
    let inch = "#17=(CONVERSION_BASED_UNIT('INCH',#18)LENGTH_UNIT()NAMED_UNIT(#19));
                #18=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#10);
                #19=DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);";
    let pmi = read(
        &Fixture::practice()
            .with(inch)
            .edit(3000, "(0.1),#10", "(0.03),#17"),
    );
    let flatness = pmi.tolerance(3010).unwrap();
    assert_eq!(
        (&*flatness.text, flatness.unit.as_deref()),
        ("⏥ | 0.03", Some("in"))
    );
    assert_eq!(flatness.magnitude.as_ref().unwrap().value, 0.762);
}

#[test]
fn frames_read_as_an_engineer_writes_them() {
    let pmi = read(&Fixture::common_datum());
    let found: Vec<_> = pmi
        .tolerances
        .iter()
        .map(|it| (it.instance, &*it.text))
        .collect();
    let expected = [
        (2074, "∠ | 0.04 | A-B"),
        (3010, "⏥ | 0.1"),
        (3011, "⌭ | 0.1"),
        (3012, "○ | 0.1"),
        (3013, "⌓ | 0.1"),
        (3014, "⌒ | 0.1"),
        (3020, "⏤ | 0.1 Ⓜ"),
        (3030, "∠ | 0.1 | A | B"),
        (3031, "∥ | 0.1 | A"),
        (3032, "⟂ | 0.1 | A"),
        (3033, "↗ | 0.1 | E"),
        (3034, "◎ | 0.1 | E"),
        (3035, "◎ | 0.1 | E"),
        (3036, "⌯ | 0.1 | F | B Ⓛ"),
        (3037, "⌰ | 0.1 | E"),
        (3040, "⌖ | ⌀0.75 Ⓜ | A | B | C"),
        (3041, "⌖ | 0.1 | A"),
        (3050, "⟂ | ⌀0.1 Ⓟ 25 | A"),
        (3054, "⏤ | 0.1 / 25"),
    ];
    assert_eq!(found, expected);
    for kind in ToleranceType::ALL {
        assert!(pmi.tolerances.iter().any(|it| it.kind == kind), "{kind:?}");
    }
}

#[test]
fn tolerances_know_their_rows_patterns_and_sizes() {
    let pmi = read(&Fixture::practice());
    let tolerance = |id| pmi.tolerance(id).unwrap();
    let feature = |id| tolerance(id).feature.as_ref().unwrap();
    assert_eq!(
        (tolerance(3040).above, tolerance(3040).below),
        (None, Some(3041))
    );
    assert_eq!(
        (tolerance(3041).above, tolerance(3041).below),
        (Some(3040), None)
    );
    assert_eq!(
        (feature(3040).kind, faces(feature(3040))),
        (FeatureKind::Pattern, vec![108, 109])
    );
    assert_eq!(feature(3036).kind, FeatureKind::Multiple);
    assert_eq!(tolerance(3012).dimensions, [1040]);
    assert_eq!(faces(feature(3014)), [106]);
    assert_eq!(
        faces(tolerance(3014).affected_plane.as_ref().unwrap()),
        [102]
    );
}

#[test]
fn datums_have_their_features_targets_and_members() {
    let pmi = read(&Fixture::common_datum());
    let labels: Vec<_> = pmi.datums.iter().map(|datum| &*datum.label).collect();
    assert_eq!(labels, ["A", "B", "C", "A-B", "E", "F"]);
    assert_eq!(faces(&pmi.datums[1].features[0]), [103]);
    assert_eq!(pmi.datums[2].targets, [2030, 2040, 2050, 2060]);
    assert_eq!(pmi.datums[3].members, [2000, 2010]);
    assert_eq!(pmi.datums[3].geometry.len(), 2);

    let targets: Vec<_> = pmi
        .datum_targets
        .iter()
        .map(|it| (&*it.text, it.shape.clone()))
        .collect();
    let expected = [
        ("C1", TargetShape::Point),
        ("C2 8", TargetShape::Line),
        ("C3 6×4", TargetShape::Rectangle),
        ("C4 ⌀3", TargetShape::Circle),
    ];
    assert_eq!(targets, expected);
    assert_eq!(pmi.datum_targets[2].position, Some([0.0, 25.0, 10.0]));
    assert_eq!(pmi.datum_targets[2].axis, Some([-1.0, 0.0, 0.0]));
}

/// The practice's own examples depart from the schemas in these ways, and exporters copied them.
#[test]
fn the_literal_forms_of_the_practice_read_the_same() {
    let literal = Fixture::practice()
        .edit(2031, "#2030,#2020", "#2020,#2030")
        .edit(2084, "#2083", "#2082");
    let pmi = read(&literal);
    assert_eq!(pmi, read(&Fixture::practice()));
    assert_eq!(pmi.standards[0].name, "ASME Y14.5-2009");
    assert_eq!(
        pmi.standards[0].role.as_deref(),
        Some("dimensioning standard")
    );
}

#[test]
fn position_has_its_datums_as_a_fifth_parameter_in_ap224() {
    let fixture =
        Fixture::practice().with("#3041=POSITION_TOLERANCE('','',#3000,#153,(#3003,#3002));");
    assert_eq!(read(&fixture).tolerance(3041).unwrap().datums, ["A", "B"]);
}

#[test]
fn callouts_are_linked_to_what_they_show() {
    let pmi = read(&Fixture::callouts());
    let found: Vec<_> = (pmi.annotations.iter())
        .map(|it| (it.instance, it.text.join(" "), it.presents.clone()))
        .collect();
    let expected = [
        (4020, "20", 1000),
        (4030, "A", 2000),
        (4040, "C4", 2060),
        (4050, "0.1 A", 3031),
    ];
    assert_eq!(
        found,
        expected.map(|(id, text, shown)| (id, text.to_owned(), vec![shown]))
    );
    assert_eq!(pmi.tolerance(3031).unwrap().annotations, [4050]);

    let label = pmi.annotation(4030).unwrap();
    assert_eq!(label.leaders, [4033]);
    assert_eq!(
        label.forms,
        [
            AnnotationForm::Polyline,
            AnnotationForm::Text,
            AnnotationForm::Symbol
        ]
    );
    assert_eq!(label.geometry[0].instance, 101);
}

#[test]
fn callouts_give_their_lines_and_text() {
    with_context(Fixture::callouts().text(), |cx| {
        let pmi = pmi::read(cx);
        let dimension = pmi::graphics(cx, pmi.annotation(4020).unwrap()).unwrap();
        assert_eq!(dimension.lines[0], [[70.0, 0.0, 0.0], [70.0, 0.0, 20.0]]);
        assert_eq!(
            (&*dimension.texts[0].text, dimension.texts[0].position),
            ("20", [70.0, 0.0, 0.0])
        );
        let target = pmi::graphics(cx, pmi.annotation(4040).unwrap()).unwrap();
        assert!(target.lines[0].len() > 8);
        assert!(
            target.lines[0]
                .iter()
                .all(|[x, y, _]| ((x - 70.0).hypot(*y) - 1.5).abs() < 1e-9)
        );
    });
}
