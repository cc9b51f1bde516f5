//! The offenders of a global rule, in reports and in baselines.

use stepwright::{Baseline, Format, Options, StepFile, Verdict};
use stepwright_test_support::Scratch;

use crate::{check, found, spacer};

const CODE: &str = "dependent_instantiable_named_unit.wr1";
const METRE: &str = "#200=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT($,.METRE.));";
const MICRON: &str = "#201=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MICRO.,.METRE.));";

fn with(baseline: Baseline) -> Options {
    let mut options = Options::default();
    options.baseline = Some(baseline);
    options
}

#[test]
fn every_format_names_the_offenders() {
    let file = StepFile::from_bytes(spacer("ap214", &[METRE, MICRON])).unwrap();
    let report = file.check(&Options::default());
    assert_eq!(found(&report, CODE).instances, [200, 201]);
    for format in [Format::Human, Format::Junit, Format::Sarif, Format::Html] {
        let mut text = Vec::new();
        format.write(&report, Some(&file), &mut text).unwrap();
        assert!(
            String::from_utf8(text).unwrap().contains("#201"),
            "{format:?}"
        );
    }
}

#[test]
fn a_new_baseline_notices_a_further_offender() {
    let one = StepFile::from_bytes(spacer("ap214", &[METRE])).unwrap();
    let options = with(Baseline::of(&one.check(&Options::default()), &one));
    let renumbered = spacer("ap214", &[&METRE.replace("#200", "#300")]);
    assert_eq!(check(&renumbered, &options).verdict, Verdict::Pass);
    let two = check(&spacer("ap214", &[METRE, MICRON]), &options);
    assert_eq!(found(&two, CODE).instances, [201]);
}

#[test]
fn a_baseline_of_format_1_accepts_a_global_rule_whatever_breaks_it() {
    // As release 0.1.0 wrote it for the spacer with a unit that nothing uses.
    let text = format!(r#"{{"format": 1, "accepted": {{"{CODE}": {{"93be7fafbcf27c20": 1}}}}}}"#);
    let scratch = Scratch::new();
    let options = with(Baseline::read(scratch.write("old.json", text)).unwrap());
    let report = check(&spacer("ap214", &[METRE, MICRON]), &options);
    assert_eq!((report.verdict, report.accepted.len()), (Verdict::Pass, 1));
}
