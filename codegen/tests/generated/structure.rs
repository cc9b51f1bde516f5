//! The structure checks, on the harbour schema.

use stepwright_model::schema::{CODES, Structure};
use stepwright_model::{Model, Severity};

use crate::harbour::DICTIONARY;
use crate::store;

const FLEET: &str = "#1=FERRY('ABCD',2); #2=TUG('EFGH'); #3=BUOY(.T.,.PORT.);";

fn check(data: &str) -> Structure {
    Model::bind(&store(&format!("{FLEET}\n{data}")), &DICTIONARY).check_structure()
}

/// Instances, the code that each gives, and words of its message.
#[rustfmt::skip]
const FAULTS: &[(&str, &str, &str)] = &[
    (
        "YACHT()",
        "unknown_entity",
        "YACHT is not an entity of harbour",
    ),
    ("(TUG()VESSEL('ABCD')YACHT())", "unknown_entity", "YACHT"),
    ("!YACHT()", "user_defined", "!YACHT is user-defined"),
    (
        "FERRY('ABCD')",
        "attribute_count",
        "ferry takes 2 parameters, not 1",
    ),
    (
        "(FERRY()VESSEL('ABCD',1))",
        "attribute_count",
        "ferry takes 1 parameter, not 0",
    ),
    (
        "FERRY('ABCD',2.)",
        "attribute_type",
        "ferry.decks is the real 2.0 where INTEGER is expected",
    ),
    ("HEAD_COUNT(3.5)", "attribute_type", "is the real 3.5 where INTEGER"),
    ("BUOY(.U.,.PORT.)", "attribute_type", "is .U. where BOOLEAN"),
    (
        "BERTH((#1,#3),($,$),$)",
        "attribute_type",
        "element 2 is #3 BUOY where vessel is expected",
    ),
    (
        "BERTH((#1),(METRES(1.),$),$)",
        "attribute_type",
        "is METRES(...) where REAL",
    ),
    (
        "RAMP((#2),($,$),'a')",
        "attribute_type",
        "ramp.moored element 1 is #2 TUG where ferry",
    ),
    (
        "RECORD(1.5)",
        "attribute_type",
        "a typed value of the SELECT entry",
    ),
    (
        "RECORD(METRES('far'))",
        "attribute_type",
        "is a string where metres",
    ),
    (
        "SOUNDING(TONNES(1.))",
        "attribute_type",
        "is TONNES(...) where metres",
    ),
    ("FERRY($,2)", "missing_value", "vessel.call_sign is $"),
    ("RAMP((#1),($,$),$)", "missing_value", "ramp.remark is $"),
    ("CHART(((1,$)),$)", "missing_value", "element 1, 2 is $"),
    ("BUOY(*,.PORT.)", "not_derived", "mark.lit is *"),
    ("BEACON(.T.)", "derived_value", "must be *"),
    ("BEACON($)", "derived_value", "must be *"),
    (
        "BERTH((#1),(1,2.),$)",
        "integer_for_real",
        "element 1 is the integer 1",
    ),
    (
        "BERTH((),($,$),$)",
        "aggregate_size",
        "has 0 elements, but SET [1:?] OF vessel takes at least 1",
    ),
    ("BERTH((#1),(1.),$)", "aggregate_size", "takes exactly 2"),
    (
        "BERTH((#1,#2,#1),($,$),$)",
        "aggregate_duplicate",
        "has #1 FERRY twice, as elements 1 and 3",
    ),
    (
        "CHART(((1,2),(2,1),(1.,2.)),$)",
        "aggregate_duplicate",
        "as elements 1 and 3",
    ),
    (
        "TUG('ABC')",
        "width",
        "has 3 characters, but STRING takes exactly 4",
    ),
    ("BERTH((#1),($,$),'abcdef')", "width", "at most 5"),
    ("CHART((),\"0F\")", "width", "has 4 bits"),
    (
        "RECORD(#3)",
        "select_member",
        "#3 BUOY, which the SELECT entry does not admit",
    ),
    ("RECORD(NOTE('x'))", "select_member", "NOTE(...)"),
    ("RECORD(FATHOMS(1.))", "select_member", "FATHOMS(...)"),
    (
        "BUOY(.T.,.AFT.)",
        "enumeration_item",
        ".AFT., which is not an item of side (port, starboard)",
    ),
    ("RECORD(#404)", "dangling_reference", "refers to #404"),
    ("VESSEL('ABCD')", "abstract_entity", "vessel is ABSTRACT"),
    (
        "(FERRY(1)TUG()VESSEL('ABCD'))",
        "subtype_constraint",
        "cannot be ferry and tug at once",
    ),
    (
        "CHARTERED('ABCD')",
        "subtype_constraint",
        "that is chartered must also be insured",
    ),
    (
        "MARK(.T.)",
        "subtype_constraint",
        "must be buoy or beacon (TOTAL_OVER)",
    ),
    (
        "(CHARTERED()INSURED())",
        "complex_instance",
        "lacks the supertype vessel",
    ),
    (
        "(TUG()TUG()VESSEL('ABCD'))",
        "complex_instance",
        "has tug twice",
    ),
    (
        "(RECORD(#1)TUG()VESSEL('ABCD'))",
        "complex_instance",
        "share no supertype",
    ),
];

#[test]
fn each_fault_gives_one_finding_with_its_place() {
    for &(instance, code, words) in FAULTS {
        let structure = check(&format!("#9={instance};"));
        let [finding] = structure.findings() else {
            panic!("{instance}: {:?}", structure.findings());
        };
        assert_eq!(finding.code, format!("structure.{code}"), "{instance}");
        assert!(
            finding.message.contains(words),
            "{instance}: {}",
            finding.message
        );
        assert_eq!((finding.instance, finding.line), (Some(9), Some(3)));
        let harmless = ["derived_value", "integer_for_real", "user_defined"].contains(&code);
        assert_eq!(
            finding.severity == Severity::Warning,
            harmless,
            "{instance}"
        );
        assert_eq!(structure.faulty().is_empty(), harmless, "{instance}");
    }
}

#[test]
fn every_code_has_a_case() {
    for info in CODES {
        assert!(
            FAULTS.iter().any(|fault| info.code.ends_with(fault.1)),
            "{}",
            info.code
        );
    }
}

#[test]
fn sound_instances_give_none() {
    let structure = check(
        r#"#10=(CHARTERED()FERRY(1)INSURED()VESSEL('\X\C5BCD'));
        #11=BEACON(*); #12=(BEACON()BUOY(.STARBOARD.)MARK(*));
        #13=BERTH((#1,#2,#10),(1.,$),$); #14=RAMP((#10),($,$),'north');
        #15=RECORD(#2); #16=RECORD(TONNES(3.)); #17=RECORD(DEPTH(3.)); #18=SOUNDING(METRES(9.));
        #19=CHART(((1,2.5),(2.5,1)),"17"); #20=HEAD_COUNT(3.);"#,
    );
    assert_eq!(structure.findings(), []);
}

#[test]
fn a_broken_instance_excuses_those_that_refer_to_it() {
    for broken in [
        "YACHT()",
        "FERRY()",
        "VESSEL('ABCD')",
        "FERRY($,1)",
        "(CHARTERED()INSURED())",
    ] {
        let structure = check(&format!(
            "#9={broken}; #10=RAMP((#9),($,$),''); #11=RECORD(#9);"
        ));
        let instances: Vec<_> = structure
            .findings()
            .iter()
            .map(|finding| finding.instance)
            .collect();
        assert_eq!(instances, [Some(9)], "{broken}");
    }
}

#[test]
fn a_syntax_error_is_left_to_the_reader() {
    let store = store("#1=FERRY('ABCD',,); #2=RECORD(#1);");
    let model = Model::bind(&store, &DICTIONARY);
    let (structure, damaged) = (model.check_structure(), store.find(1).unwrap());
    assert_eq!(structure.findings(), []);
    assert_eq!(structure.faulty(), [(damaged, Structure::WHOLE)]);
    assert_eq!(
        model.check_structure_of(damaged).as_ref(),
        store.findings().first()
    );
}

#[test]
fn the_faults_of_one_instance_share_a_finding_and_errors_come_first() {
    let structure = check("#9=BERTH((#1),(1,2),7);#10=BERTH($,($,$),7);");
    let [first, second] = structure.findings() else {
        panic!()
    };
    assert_eq!(first.code, "structure.attribute_type");
    assert!(
        second.message.contains("berth.moored is $") && second.message.contains("; berth.remark")
    );
    let masks: Vec<_> = structure
        .faulty()
        .iter()
        .map(|&(index, _)| structure.faulty_slots(index))
        .collect();
    assert_eq!(masks, [0b100, 0b101]);
}

#[test]
fn a_large_file_is_checked_in_order() {
    let ids = 10..30_000;
    let tugs: String = ids
        .clone()
        .map(|id| format!("#{id}=TUG('{}');", if id % 7000 == 0 { "" } else { "ABCD" }))
        .collect();
    let moored: String = ids.map(|id| format!("#{id},")).collect();
    let structure = check(&format!("{tugs} #9=BERTH(({moored}#500),($,$),$);"));
    let instances: Vec<_> = structure
        .findings()
        .iter()
        .filter_map(|finding| finding.instance)
        .collect();
    assert_eq!(instances, [9, 7000, 14_000, 21_000, 28_000]);
    assert!(structure.findings()[0].message.contains("#500 TUG twice"));
}
