//! A broken global rule stays one finding, and lists the instances that break it.

use stepwright_conformance::offenders;
use stepwright_model::Model;
use stepwright_rules::{Options, Outcome, check};

fn outcome(data: &str) -> Outcome {
    let store = crate::store(data);
    let text = include_str!("../../schemas/offenders.exp");
    let [compiled, interpreted] = crate::engines(&offenders::PROGRAM, text).map(|(_, program)| {
        let model = Model::bind(&store, program.dictionary());
        check(
            &model,
            program,
            &model.check_structure(),
            &Options::default(),
        )
    });
    assert_eq!(compiled, interpreted);
    compiled
}

#[test]
fn each_form_of_rule_names_all_its_offenders() {
    let outcome = outcome(
        "#9=PART(0); #2=PART(5); #3=SPARE(-1); #4=SPARE(7); #5=PART(0);
         #11=BIN('a',(#9,#2)); #12=BIN('b',(#2)); #13=BIN('a',(#3));",
    );
    let light = &[3, 5, 9][..];
    let expected = [
        ("loops.by_assignment", light),
        ("loops.by_count", light),
        ("loops.by_escape", light),
        ("loops.by_flag", light),
        ("loops.by_search", &[]),
        ("loops.by_sum", &[]),
        ("loops.in_pairs", &[11, 13]),
        ("queries.all_counted", light),
        ("queries.all_equal", light),
        ("queries.all_within", light),
        ("queries.at_least_four", &[]),
        ("queries.at_least_one", &[]),
        ("queries.at_most_one", light),
        ("queries.both", &[3, 5, 9, 11, 13]),
        ("queries.by_function", light),
        ("queries.by_type", &[3, 4]),
        ("queries.excused", light),
        ("queries.mirrored", light),
        ("queries.nested", &[11, 13]),
        ("queries.plain", light),
        ("queries.premise", light),
    ];
    let findings = outcome.findings.iter();
    let found: Vec<_> = findings.map(|f| (&*f.code, &f.instances[..])).collect();
    assert_eq!(found, expected);
    for finding in &outcome.findings {
        let message = format!("the file breaks the global rule {}", finding.code);
        assert_eq!((finding.instance, &finding.message), (None, &message));
    }
}

#[test]
fn a_rule_that_holds_names_nobody() {
    let outcome = outcome("#1=PART(100); #2=BIN('b',(#1)); #3=PERMIT();");
    let codes: Vec<_> = outcome.findings.iter().map(|f| &*f.code).collect();
    assert_eq!(codes, ["queries.at_least_four"]);
}

#[test]
fn a_blocked_rule_is_listed_with_its_offenders() {
    let outcome = outcome("#1=PART($); #2=PART(0);");
    let mut blocked = outcome.blocked_rules.iter();
    let plain = blocked.find(|rule| rule.code == "queries.plain").unwrap();
    assert_eq!((plain.instance, &plain.instances[..]), (None, &[2][..]));
}
