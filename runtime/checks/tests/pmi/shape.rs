//! PMI against the nominal shape.

use stepwright_checks::pmi;
use stepwright_model::Impact;
use stepwright_model::Severity::{self, Error, Warning};

use crate::checks::{Fault, verdicts};
use crate::{Fixture, read, read_and_check};

/// `checks.rs` runs these.
#[rustfmt::skip]
pub fn faults() -> Vec<Fault> {
    let (old, new, holes) = (Fixture::practice, Fixture::ap242, Fixture::holes);
    let plane_of_a = |plane| format!("#2005=PROPERTY_DEFINITION('',$,#2000);\n#2006=SHAPE_REPRESENTATION('',(#{plane}),#20);
                                      #2007=SHAPE_DEFINITION_REPRESENTATION(#2005,#2006);");
    let position = |on, datums| format!("#3060=(GEOMETRIC_TOLERANCE('','',#3000,#{on})GEOMETRIC_TOLERANCE_WITH_DATUM_REFERENCE(({datums}))POSITION_TOLERANCE());");
    vec![
        (old().edit(3032, "#113", "#112"), "orientation_mismatch", 3032, Error),
        (old().edit(3031, "#112", "#118"), "orientation_mismatch", 3031, Error),
        (old().edit(3031, "#112", "#113").edit(3031, "#3002", "#3002,#3003"), "orientation_mismatch", 3031, Warning),
        (old().edit(3031, "#112", "#111"), "own_datum", 3031, Warning),
        (old().edit(3034, "#118", "#119"), "centre_mismatch", 3034, Error),
        (old().edit(3033, "#118", "#113"), "centre_mismatch", 3033, Error),
        (old().edit(3036, "#150", "#153"), "centre_mismatch", 3036, Error),
        (old().edit(3033, "#3006", "#3002"), "frame_insufficient", 3033, Warning),
        (old().edit(3036, "#3007", "#3002"), "frame_insufficient", 3036, Warning),
        (old().with(&position(119, "#3002")), "frame_insufficient", 3060, Warning),
        (old().with(&position(112, "#3002")), "tolerance_feature", 3060, Warning),
        (old().edit(3012, "#118", "#112"), "tolerance_feature", 3012, Error),
        (old().edit(3020, "#119", "#112"), "modifier_feature", 3020, Warning),
        (old().edit(3044, "#3040", "#3031"), "zone_feature", 3031, Warning),
        (new().edit(567, "within a cylinder", "spherical"), "zone_feature", 561, Warning),
        (old().edit(3052, "#112", "#118"), "projection_end", 3050, Warning),
        (old().edit(3052, "#112", "#113"), "projection_end", 3050, Warning),
        (old().with("#160=SHAPE_ASPECT('',$,#9,.T.);").edit(3052, "#112", "#160"), "projection_end", 3050, Warning),
        (old().with(&plane_of_a(302)), "datum_off_feature", 2000, Warning),
        (new().edit(517, "20.", "21."), "target_off_face", 528, Warning),
        (new().edit(517, "5.,5.", "-5.,5."), "target_off_face", 528, Warning),
        (holes().edit(371, "5.)", "5.02)").without(932).without(933).without(934), "hole_mismatch", 906, Error),
        (holes().edit(910, "16.", "17."), "hole_mismatch", 918, Error),
        (holes().edit(911, "(4.)", "(5.)"), "hole_mismatch", 918, Warning),
        (holes().edit(930, "90.", "82."), "hole_mismatch", 933, Error),
        (holes().edit(949, "12.", "8."), "hole_mismatch", 940, Error),
        (holes().edit(953, "internal", "external"), "hole_mismatch", 940, Error),
        (Fixture::callouts_alone().edit(4022, "'20'", "'25'"), "text_mismatch", 4020, Warning),
        (Fixture::callouts_alone().edit(4031, "'A'", "'B'"), "text_mismatch", 4030, Warning),
        (Fixture::callouts_alone().edit(4052, "'A'", "'C'"), "text_mismatch", 4050, Warning),
    ]
}

/// The block with one dimension, #30. Its features #41 and #42 are tied to `ends`.
fn dimensioned(entity: &str, ends: &[&str], value: f64) -> Fixture {
    let (kind, unit) = match entity.starts_with("ANGULAR") {
        true => ("PLANE_ANGLE", 11),
        false => ("LENGTH", 10),
    };
    let mut text = format!(
        "#30={entity};
         #31=({kind}_MEASURE_WITH_UNIT()MEASURE_REPRESENTATION_ITEM()MEASURE_WITH_UNIT({kind}_MEASURE({value:?}),#{unit})\
         REPRESENTATION_ITEM('nominal value'));
         #32=SHAPE_DIMENSION_REPRESENTATION('',(#31),#20);
         #33=DIMENSIONAL_CHARACTERISTIC_REPRESENTATION(#30,#32);\n"
    );
    for (items, id) in ends.iter().zip(41..) {
        text += &format!(
            "#{id}=SHAPE_ASPECT('',$,#9,.T.);
             #{}=ITEM_IDENTIFIED_REPRESENTATION_USAGE('',$,#{id},#21,SET_REPRESENTATION_ITEM(({items})));\n",
            id + 10
        );
    }
    Fixture::block(crate::fixture::AP242).with(&text)
}

const DISTANCE: &str = "DIMENSIONAL_LOCATION('linear distance',$,#41,#42)";
const ANGLE: &str = "ANGULAR_LOCATION('',$,#41,#42,.SMALL.)";
const DIAMETER: &str = "DIMENSIONAL_SIZE(#41,'diameter')";

fn mismatch(fixture: &Fixture) -> Option<Severity> {
    let report = read_and_check(fixture.text()).1;
    assert_eq!(report.measured, [30], "{:?}", report.unmeasured);
    let mut findings = report.findings.iter();
    findings
        .find(|it| it.code == "pmi.nominal_mismatch")
        .map(|it| it.severity)
}

#[test]
fn every_kind_of_geometry_is_measured() {
    let derived = |keyword: &str| {
        format!(
            "#43={keyword}('',$,#9,.F.);\n#44=SHAPE_ASPECT_DERIVING_RELATIONSHIP('',$,#43,#42);"
        )
    };
    let to_derived = "DIMENSIONAL_LOCATION('linear distance',$,#41,#43)";
    let cone = "#60=CONICAL_SURFACE('',#284,4.,45.);";
    let spline = "#60=B_SPLINE_CURVE_WITH_KNOTS('',1,(#213,#264),.UNSPECIFIED.,.F.,.F.,(2,2),(0.,1.),.UNSPECIFIED.);";
    let mesh = "#61=COORDINATES_LIST('',8,((3.,0.,0.),(3.,0.,9.),(0.,3.,0.),(0.,3.,9.),(-1.8,2.4,0.),(-1.8,2.4,9.),(-3.,0.,0.),(-3.,0.,9.)));
                #60=COMPLEX_TRIANGULATED_FACE('',#61,8,(),$,(),((1,2,3,4,5,6,7,8)),());";
    #[rustfmt::skip]
    let cases: [(&str, &[&str], String, f64); 17] = [
        (DISTANCE, &["#205", "#207"], String::new(), 40.0),
        (DISTANCE, &["#226", "#214"], String::new(), 63.246),
        (DISTANCE, &["#107", "#214"], String::new(), 60.0),
        (DISTANCE, &["#208", "#227"], String::new(), 40.0),
        (DISTANCE, &["#240", "#297"], String::new(), 20.0),
        (DISTANCE, &["#226", "#108"], String::new(), 25.0),
        (DISTANCE, &["#310", "#60"], spline.into(), 63.246),
        (to_derived, &["#108", "#104,#107"], derived("CENTRE_OF_SYMMETRY"), 15.0),
        (to_derived, &["#103", "#105,#107"], derived("GEOMETRIC_INTERSECTION"), 80.0),
        (to_derived, &["#101", "#60"], derived("APEX") + "\n" + cone, 16.0),
        ("DIMENSIONAL_SIZE(#41,'thickness')", &["#108"], String::new(), 20.0),
        ("DIMENSIONAL_SIZE(#41,'curve length')", &["#215"], String::new(), 28.284),
        (ANGLE, &["#208", "#215"], String::new(), 45.0),
        (ANGLE, &["#101", "#108"], String::new(), 90.0),
        ("ANGULAR_SIZE(#41,'',.SMALL.)", &["#60"], cone.into(), 90.0),
        (DIAMETER, &["#240"], String::new(), 10.0),
        (DIAMETER, &["#60"], mesh.into(), 6.0),
    ];
    for (entity, ends, extra, value) in cases {
        let found = |value| mismatch(&dimensioned(entity, ends, value).with(&extra));
        assert_eq!(found(value), None, "{entity} {ends:?}");
        assert!(found(value + 0.3).is_some(), "{entity} {ends:?}");
    }
}

#[test]
fn a_dimension_is_held_to_its_own_limits_and_decimals() {
    let bounds = |lower: &str, upper: &str| {
        format!(
            "#34=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE({lower}),#10);
             #35=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE({upper}),#10);
             #36=TOLERANCE_VALUE(#34,#35);\n#37=PLUS_MINUS_TOLERANCE(#36,#30);"
        )
    };
    let fit = |letter: &str| {
        format!("#36=LIMITS_AND_FITS('{letter}','','7','');\n#37=PLUS_MINUS_TOLERANCE(#36,#30);")
    };
    let decimals = |count: u8| {
        format!("#38=PRECISION_QUALIFIER({count});\n#39=MEASURE_QUALIFICATION('','',#31,(#38));")
    };
    let cases = [
        (bounds("-0.005", "0.005"), 10.004, None),
        (bounds("-0.005", "0.005"), 10.008, Some(Error)),
        (bounds("-0.005", "0.005"), 10.18, Some(Error)),
        (bounds("0.1", "0.2"), 10.0, None),
        (fit("H"), 10.014, None),
        (fit("H"), 10.02, Some(Error)),
        (fit("F"), 10.0, None),
        (decimals(3), 10.01, Some(Error)),
        (decimals(1), 10.04, None),
        (decimals(1), 10.08, Some(Error)),
        (String::new(), 10.15, Some(Warning)),
        // The drill for M10, which no toleranced diameter is, and a hole that no M10 has.
        (String::new(), 8.5, Some(Warning)),
        (bounds("-0.1", "0.1"), 8.5, Some(Error)),
        (String::new(), 7.5, Some(Error)),
    ];
    for (extra, bore, expected) in cases {
        let fixture = dimensioned(DIAMETER, &["#60"], 10.0).with(&extra);
        let bore = format!("#60=CYLINDRICAL_SURFACE('',#236,{:?});", bore / 2.0);
        assert_eq!(mismatch(&fixture.with(&bore)), expected, "{extra} {bore}");
    }
    // No thread has the size 11.5, and none is cut in a shaft of its drill size.
    assert_eq!(
        mismatch(&dimensioned(DIAMETER, &["#108"], 11.5)),
        Some(Error)
    );
    assert_eq!(
        mismatch(&dimensioned(DIAMETER, &["#108"], 12.0)),
        Some(Warning)
    );
    let shaft = dimensioned(DIAMETER, &["#108"], 12.0).edit(108, ".F.", ".T.");
    assert_eq!(mismatch(&shaft), Some(Error));
}

#[test]
fn each_hole_of_a_pattern_is_measured() {
    let pattern = Fixture::practice()
        .edit(1040, "#118", "#153")
        .without(1070)
        .without(1073)
        .without(1075);
    assert_eq!(verdicts(&pattern), []);
    let found = verdicts(
        &pattern
            .edit(371, "5.)", "4.)")
            .edit(246, "5.)", "4.)")
            .edit(294, "5.)", "4.)"),
    );
    assert_eq!(found, [("pmi.nominal_mismatch".into(), Some(1040), Error)]);
}

#[test]
fn only_a_value_that_the_shape_may_contradict_withholds_the_verdict() {
    let skew = dimensioned(DISTANCE, &["#103", "#105"], 7.0);
    for (fixture, withholds) in [
        (skew.clone(), true),
        (skew.clone().without(33), false),
        (skew.without(52), false),
    ] {
        let report = read_and_check(fixture.text()).1;
        let pmi::Comparison {
            dimensions,
            not_compared,
            ..
        } = &report.comparison;
        assert_eq!((dimensions.total, dimensions.compared), (1, 0));
        assert_eq!(
            (not_compared[0].withholds_verdict, report.incomplete),
            (withholds, withholds)
        );
        let note = report
            .findings
            .iter()
            .find(|it| it.code == "pmi.not_compared")
            .unwrap();
        assert_eq!(
            (note.instance, note.impact == Impact::Model),
            (Some(30), withholds)
        );
        assert!(note.message.ends_with(&not_compared[0].reason));
    }
}

#[test]
fn classes_of_fit_have_the_limits_of_iso_286() {
    let mut fit = read(&Fixture::practice())
        .dimension(1070)
        .unwrap()
        .fit
        .clone()
        .unwrap();
    // In micrometres from the nominal.
    #[rustfmt::skip]
    let cases = [
        ("H", "7", 10.0, Some([0.0, 15.0])), ("H", "7", 10.001, Some([0.0, 18.0])),
        ("g", "6", 25.0, Some([-20.0, -7.0])), ("k", "6", 40.0, Some([2.0, 18.0])),
        ("js", "7", 8.0, Some([-7.5, 7.5])), ("j", "6", 60.0, Some([-7.0, 12.0])),
        ("K", "7", 20.0, Some([-15.0, 6.0])), ("N", "9", 12.0, Some([-43.0, 0.0])),
        ("P", "7", 50.0, Some([-42.0, -17.0])), ("s", "6", 70.0, Some([59.0, 78.0])),
        ("C", "11", 100.0, Some([170.0, 390.0])), ("h", "14", 200.0, Some([-1150.0, 0.0])),
        ("t", "6", 10.0, None), ("H", "7", 4000.0, None),
    ];
    for (letter, grade, size, expected) in cases {
        (fit.form_variance, fit.grade) = (letter.into(), grade.into());
        let found = fit
            .limits(size)
            .map(|limits| limits.map(|it| ((it - size) * 1e4).round() / 10.0));
        assert_eq!(found, expected, "{size} {fit}");
    }
}
