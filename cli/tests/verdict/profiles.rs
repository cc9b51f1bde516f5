//! Profiles, `usable`, and what no level can turn into a pass.

use stepwright::{Impact, Level, Options, Profile, Severity, Stage, Verdict};
use stepwright_test_support::{Scratch, command, exchange, run, stepwright};

use crate::{check, found, spacer};

const NO_OWNER: &str = "#12=ORGANIZATION_ROLE('supplier');";
const BAD_VECTOR: &str = "#104=VECTOR('',#102,-1.);";

fn under(profile: Profile, text: &str) -> (Verdict, Option<bool>) {
    let report = check(text, &Options::default().with_profile(profile));
    assert_eq!(report.profile, profile);
    (report.verdict, report.usable)
}

#[test]
fn exchange_fails_only_on_the_model_and_usable_stays_the_same() {
    let untidy = spacer("ap214", &[NO_OWNER]);
    assert_eq!(under(Profile::Strict, &untidy), (Verdict::Fail, Some(true)));
    assert_eq!(
        under(Profile::Exchange, &untidy),
        (Verdict::Pass, Some(true))
    );
    let broken = spacer("ap214", &[BAD_VECTOR]);
    assert_eq!(
        under(Profile::Strict, &broken),
        (Verdict::Fail, Some(false))
    );
    assert_eq!(
        under(Profile::Exchange, &broken),
        (Verdict::Fail, Some(false))
    );
}

#[test]
fn a_file_without_a_shape_is_legal_but_of_no_use() {
    let empty = exchange("AUTOMOTIVE_DESIGN", "");
    assert_eq!(under(Profile::Strict, &empty), (Verdict::Pass, Some(false)));
    assert_eq!(
        under(Profile::Exchange, &empty),
        (Verdict::Fail, Some(false))
    );
}

#[test]
fn usable_is_unknown_if_a_stage_or_the_schema_is_missing() {
    let sound = spacer("ap214", &[]);
    let some = Options::default().only(&[Stage::Syntax, Stage::Schema]);
    assert_eq!(check(&sound, &some).usable, None);
    let unknown = sound.replace("AUTOMOTIVE_DESIGN {", "SOMETHING_ELSE {");
    assert_eq!(
        under(Profile::Exchange, &unknown),
        (Verdict::Incomplete, None)
    );
}

#[test]
fn archive_needs_validation_properties() {
    assert_eq!(
        under(Profile::Archive, &spacer("ap214", &[NO_OWNER])).0,
        Verdict::Pass
    );
    let bare = spacer("ap214", &["#122=REPRESENTATION('',(#123),#24);"]);
    let report = check(&bare, &Options::default().with_profile(Profile::Archive));
    let missing = found(&report, "properties.missing");
    assert_eq!(
        (missing.severity, missing.instance),
        (Severity::Error, Some(8))
    );
    assert!(
        missing.message.contains("no area, no centroid"),
        "{missing}"
    );
    assert_eq!((report.verdict, report.usable), (Verdict::Fail, Some(true)));
}

#[test]
fn archive_holds_a_volume_to_half_a_percent() {
    let declaring = |volume: f64| {
        let item = format!(
            "#123=MEASURE_REPRESENTATION_ITEM('volume measure',VOLUME_MEASURE({volume:.3}),#126);"
        );
        spacer("ap214", &[&item])
    };
    let volume = 900.0 * std::f64::consts::PI;
    assert_eq!(
        under(Profile::Archive, &declaring(volume * 1.004)).0,
        Verdict::Pass
    );
    assert_eq!(
        under(Profile::Archive, &declaring(volume * 1.006)).0,
        Verdict::Fail
    );
    assert_eq!(
        under(Profile::Exchange, &declaring(volume * 1.006)).0,
        Verdict::Pass
    );
}

#[test]
fn no_level_passes_a_truncated_file() {
    let whole = spacer("ap214", &[]);
    for profile in [Profile::Strict, Profile::Exchange] {
        for (pattern, level) in [("syntax", Level::Warn), ("*", Level::Allow)] {
            let options = Options::default()
                .with_profile(profile)
                .with_level(pattern, level);
            let report = check(&whole[..whole.len() / 2], &options.unwrap());
            assert_eq!((report.verdict, report.usable), (Verdict::Incomplete, None));
        }
    }
}

#[test]
fn no_level_passes_blocked_rules() {
    let lenient = |profile| {
        Options::default()
            .with_profile(profile)
            .with_level("*", Level::Warn)
    };
    let no_surface = spacer("ap214", &["#35=ADVANCED_FACE('',(#44),$,.T.);"]);
    for profile in [Profile::Strict, Profile::Exchange] {
        let report = check(&no_surface, &lenient(profile).unwrap());
        assert!(report.rules.blocked > 0);
        assert_eq!((report.verdict, report.usable), (Verdict::Incomplete, None));
    }

    // These rules could find only a slip of form, which `exchange` does not mind.
    let no_role = spacer(
        "ap214",
        &["#12=ORGANIZATION_ROLE($);", "#3=ODD_CONTEXT('',#1,'');"],
    );
    let strict = check(&no_role, &lenient(Profile::Strict).unwrap());
    assert_eq!(strict.verdict, Verdict::Incomplete);
    assert_eq!(strict.unchecked[0].impact, Impact::Form);
    assert_eq!(
        under(Profile::Exchange, &no_role),
        (Verdict::Pass, Some(true))
    );
}

#[test]
fn the_report_answers_first_and_folds_the_rest() {
    let scratch = Scratch::new();
    let path = scratch.write("both.stp", spacer("ap214", &[NO_OWNER, BAD_VECTOR]));
    let strict = stepwright!("check", path).exits(1).stdout;
    assert!(
        strict
            .lines()
            .nth(1)
            .unwrap()
            .starts_with("  usable       no, "),
        "{strict}"
    );
    assert!(strict.find("vector.wr1") < strict.find("product_requires_id_owner"));

    let exchange = stepwright!("check", path, "--profile", "exchange")
        .exits(1)
        .stdout;
    assert!(
        !exchange.contains("product_requires_id_owner"),
        "{exchange}"
    );
    assert!(
        exchange.contains("\nNot about the model: 1 finding of form.\n"),
        "{exchange}"
    );

    scratch.write("untidy.stp", spacer("ap214", &[NO_OWNER]));
    let batch = stepwright!("check", scratch.root()).exits(1).stdout;
    assert!(
        batch.contains("\n  usable       1 yes, 1 no; 2 parts, 2 solids, unit mm"),
        "{batch}"
    );
}

#[test]
fn the_configuration_sets_a_profile_and_the_flag_beats_it() {
    let scratch = Scratch::new();
    scratch.write("stepwright.toml", "profile = 'exchange'");
    scratch.write("a.stp", spacer("ap214", &[NO_OWNER]));
    let check = |flags: &[&str]| {
        run(command()
            .current_dir(scratch.root())
            .args(["check", "a.stp"])
            .args(flags))
    };
    check(&[]).exits(0);
    check(&["--profile", "strict"]).exits(1);
    check(&["--deny", "product_requires_id_owner"]).exits(1);
}
