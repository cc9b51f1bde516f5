//! Each check fires on a fault, and on nothing else.

use std::collections::BTreeSet;

use stepwright_checks::pmi;
use stepwright_model::Severity::{self, Error, Note, Warning};

use crate::{Fixture, read_and_check, with_context};

pub type Verdict = (String, Option<u64>, Severity);

pub fn verdicts(fixture: &Fixture) -> Vec<Verdict> {
    let findings = read_and_check(fixture.text()).1.findings.into_iter();
    findings
        .filter(|it| it.code != "pmi.not_compared")
        .map(|it| (it.code.into_owned(), it.instance, it.severity))
        .collect()
}

/// A fixture with one fault, and the one finding that it must give.
pub type Fault = (Fixture, &'static str, u64, Severity);

fn faults() -> Vec<Fault> {
    [
        released_faults(),
        crate::conventions::faults(),
        crate::shape::faults(),
    ]
    .concat()
}

fn released_faults() -> Vec<Fault> {
    let (old, new, drawn) = (Fixture::common_datum, Fixture::ap242, Fixture::tessellated);
    let four_datums = "#546=DATUM_REFERENCE_COMPARTMENT('',$,#9,.F.,#520,$);
                       #548=DATUM_REFERENCE_COMPARTMENT('',$,#9,.F.,#524,$);";
    let flatness_with_datum = "#3010=(FLATNESS_TOLERANCE()GEOMETRIC_TOLERANCE('','',#3000,#111)\
                               GEOMETRIC_TOLERANCE_WITH_DATUM_REFERENCE((#3002)));";
    let second_frame = "#704=DRAUGHTING_CALLOUT('other',(#705));
                        #705=TESSELLATED_ANNOTATION_OCCURRENCE('other',(#716),#715);";
    vec![
        (
            old().edit(1007, "#1005,#1006", "#1006,#1005"),
            "bounds",
            1000,
            Error,
        ),
        (old().edit(1005, "-0.1", "0.1"), "bounds", 1000, Warning),
        (old().edit(1054, "60.3", "59.5"), "bounds", 1050, Error),
        (
            old().edit(3042, "#3040,#3041", "#3041,#3040"),
            "composite",
            3040,
            Warning,
        ),
        (old().edit(3041, "#153", "#118"), "composite", 3041, Warning),
        (
            old().edit(3041, "POSITION", "SURFACE_PROFILE"),
            "composite",
            3041,
            Warning,
        ),
        (
            old().edit(3042, "#3041", "#3040"),
            "composite",
            3042,
            Warning,
        ),
        (
            old().edit(3011, "#119", "#112"),
            "cylindricity_surface",
            3011,
            Error,
        ),
        (old().with(flatness_with_datum), "datum_count", 3010, Error),
        (
            old().edit(3031, "#3002", "#3002,#3003,#3004"),
            "datum_count",
            3031,
            Error,
        ),
        (old().edit(3032, "#3002", ""), "datum_count", 3032, Error),
        (
            new().with(four_datums).edit(545, "#542", "#542,#546"),
            "datum_count",
            560,
            Error,
        ),
        (
            old()
                .edit(3005, "#2010,.LEAST_MATERIAL_CONDITION.", "#2110")
                .edit(3005, "REFERENCED_MODIFIED_DATUM", "DATUM_REFERENCE"),
            "datum_repeated",
            3036,
            Warning,
        ),
        (
            old().with("#2090=DATUM('',$,#9,.F.,'D');"),
            "datum_without_feature",
            2090,
            Error,
        ),
        (old().without(2071), "datum_without_feature", 2070, Error),
        (old().without(1123), "dimension_value", 1120, Warning),
        (
            old().edit(1071, "(10.)", "(0.)"),
            "dimension_value",
            1070,
            Error,
        ),
        (
            old().edit(2040, "'C2'", "'C1'"),
            "duplicate_label",
            2040,
            Error,
        ),
        (new().edit(524, "'C'", "'A'"), "duplicate_label", 524, Error),
        (
            old().edit(3010, "#111", "#118"),
            "flatness_surface",
            3010,
            Error,
        ),
        (
            old().edit(1050, "width", "girth"),
            "imposed_name",
            1050,
            Warning,
        ),
        (
            old().edit(1000, "linear distance", "gap"),
            "imposed_name",
            1000,
            Warning,
        ),
        (
            old().edit(153, "pattern of features", "holes"),
            "imposed_name",
            153,
            Warning,
        ),
        (
            old().edit(2030, "point", "dot"),
            "imposed_name",
            2030,
            Warning,
        ),
        (
            old().edit(2033, "orientation", "place"),
            "imposed_name",
            2033,
            Warning,
        ),
        (
            old().edit(2070, "A-B", "AB").edit(2071, "#2010", "#2020"),
            "imposed_name",
            2070,
            Warning,
        ),
        (
            old().edit(3042, "composite tolerance", "stack"),
            "imposed_name",
            3042,
            Warning,
        ),
        (
            new().edit(567, "within a cylinder", "round"),
            "imposed_name",
            568,
            Warning,
        ),
        (
            new().edit(586, "statistical", "roughly"),
            "imposed_name",
            504,
            Warning,
        ),
        (old().edit(2075, "0.04", "-0.04"), "magnitude", 2074, Error),
        (old().edit(2075, "0.04", "0."), "magnitude", 2074, Warning),
        (new().edit(564, "#552", "$"), "magnitude", 564, Warning),
        (
            old()
                .with("#160=SHAPE_ASPECT('',$,#9,.T.);")
                .edit(3013, "#115", "#160"),
            "no_geometry",
            3013,
            Warning,
        ),
        (old().without(2014), "no_geometry", 2010, Warning),
        (new().without(527), "no_geometry", 525, Warning),
        (
            drawn()
                .without(781)
                .with("#704=FLATNESS_TOLERANCE('','',#702,#700);"),
            "no_presentation",
            704,
            Warning,
        ),
        (
            drawn()
                .without(781)
                .without(771)
                .with(second_frame)
                .edit(720, "(#718)", "(#718,#704)")
                .edit(733, "#718", "#718,#704"),
            "no_semantics",
            704,
            Warning,
        ),
        (
            old().edit(1041, "(10.)", "(11.)"),
            "nominal_mismatch",
            1040,
            Error,
        ),
        (
            old().edit(1001, "(20.)", "(18.)"),
            "nominal_mismatch",
            1000,
            Error,
        ),
        (
            old().edit(1021, "135.", "120."),
            "nominal_mismatch",
            1020,
            Error,
        ),
        (
            old()
                .edit(1051, "(60.)", "(66.)")
                .edit(1054, "60.3", "66.3")
                .edit(1055, "59.9", "65.9"),
            "nominal_mismatch",
            1050,
            Error,
        ),
        (
            old().edit(1061, "5.2", "4.5"),
            "nominal_mismatch",
            1060,
            Error,
        ),
        (
            old().edit(1121, "(20.)", "(22.)"),
            "nominal_mismatch",
            1120,
            Error,
        ),
        (
            old().edit(1001, "(20.)", "(22.)").edit(1005, "-0.1", "-3."),
            "nominal_mismatch",
            1000,
            Warning,
        ),
        (
            old().with("#3060=WOBBLE_TOLERANCE('','',#3000,#111);"),
            "not_understood",
            3060,
            Warning,
        ),
        (old().edit(3004, "(3,", "(4,"), "precedence", 3040, Error),
        (old().edit(3005, "(2,", "(3,"), "precedence", 3036, Error),
        (
            old().edit(2054, ",#2058", ""),
            "target_parameters",
            2050,
            Error,
        ),
        (
            old().edit(2064, "#2063,", ""),
            "target_parameters",
            2060,
            Error,
        ),
        (
            old().edit(2067, "(3.)", "(-3.)"),
            "target_parameters",
            2060,
            Error,
        ),
        (
            old().edit(2034, "#2033", "#2033,#2067"),
            "target_parameters",
            2030,
            Warning,
        ),
        (old().without(2031), "target_parameters", 2030, Error),
        (old().edit(2075, "#10", "#11"), "unit_kind", 2074, Error),
        (old().edit(1101, "#11", "#10"), "unit_kind", 1100, Error),
        (
            drawn().edit(783, ",1", ",2"),
            "validation_property",
            783,
            Error,
        ),
        (
            drawn().edit(763, "none", "A"),
            "validation_property",
            763,
            Error,
        ),
        (
            drawn().edit(746, "12.", "13."),
            "validation_property",
            746,
            Warning,
        ),
        (
            drawn().edit(747, "4.5", "9.5"),
            "validation_property",
            747,
            Warning,
        ),
        (
            drawn().edit(752, "2042.", "1042."),
            "validation_property",
            752,
            Warning,
        ),
        (
            drawn().edit(800, ",1", ",2"),
            "validation_property",
            800,
            Warning,
        ),
        (
            old().edit(1001, "nominal value", ""),
            "value_name",
            1001,
            Warning,
        ),
    ]
}

#[test]
fn sound_files_have_no_finding() {
    for fixture in [
        Fixture::common_datum(),
        Fixture::ap242(),
        Fixture::tessellated(),
        Fixture::callouts_alone(),
        Fixture::holes(),
    ] {
        assert_eq!(read_and_check(fixture.text()).1.findings, []);
    }
}

#[test]
fn each_fault_gives_its_one_finding() {
    let mut wrong = Vec::new();
    for (fixture, code, instance, severity) in faults() {
        let (expected, found) = (
            [(format!("pmi.{code}"), Some(instance), severity)],
            verdicts(&fixture),
        );
        // A finding about no instance of the file is expected at 0.
        let found: Vec<_> = (found.into_iter())
            .map(|(code, at, severity)| (code, at.or(Some(0)), severity))
            .collect();
        if found != expected {
            wrong.push(format!("expected {expected:?}, found {found:?}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn each_code_has_a_fault() {
    let tested: BTreeSet<_> = faults()
        .iter()
        .map(|fault| format!("pmi.{}", fault.1))
        .chain(["pmi.not_compared".into()])
        .collect();
    assert_eq!(
        tested,
        pmi::CODES.iter().map(|it| it.code.to_owned()).collect()
    );
}

#[test]
fn the_shape_may_be_modelled_anywhere_near_within_tolerance() {
    let at_mid_tolerance = Fixture::practice().edit(1041, "(10.)", "(10.1)");
    let (_, report) = read_and_check(at_mid_tolerance.text());
    assert_eq!(report.findings, []);
    assert_eq!(report.unmeasured, []);
}

#[test]
fn a_file_that_is_only_drawn_gets_one_note() {
    let fixture = Fixture::tessellated()
        .without(722)
        .without(744)
        .without(761);
    assert_eq!(
        verdicts(&fixture),
        [("pmi.no_semantics".into(), None, Note)]
    );
}

#[test]
fn a_composite_frame_that_loops_is_an_error() {
    let back = "#3045=GEOMETRIC_TOLERANCE_RELATIONSHIP('composite','',#3041,#3040);";
    let found = verdicts(&Fixture::practice().with(back));
    assert!(
        found.contains(&("pmi.composite".into(), Some(3041), Error)),
        "{found:?}"
    );
}

/// Pointing each reference at its own instance makes every kind of cycle and of wrong type.
#[test]
fn no_misdirected_reference_panics_or_hangs() {
    let mut runs = 0;
    for (fixture, first) in [
        (Fixture::callouts(), 4020),
        (Fixture::ap242(), 500),
        (Fixture::tessellated(), 700),
        (Fixture::holes(), 900),
    ] {
        for (id, record) in fixture.instances().filter(|(id, _)| *id >= first) {
            for (start, _) in record.match_indices('#') {
                let rest = record[start + 1..].trim_start_matches(|it: char| it.is_ascii_digit());
                let looped = format!("#{id}={}#{id}{rest}", &record[..start]);
                with_context(fixture.clone().with(&looped).text(), |cx| {
                    let pmi = pmi::read(cx);
                    pmi::check(cx, &pmi);
                    pmi.annotations
                        .iter()
                        .for_each(|it| drop(pmi::graphics(cx, it)));
                });
                runs += 1;
            }
        }
    }
    assert!(runs > 300, "{runs}");
}
