//! IFC4 in the interpreter, against ifcopenshell's validation.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::support::{Scratch, in_repository, python, run, shared};
use crate::{findings, reports};

/// A fault as both programs can name it. Rule labels differ between releases of IFC4, so a WHERE
/// rule counts by what declares it.
fn fault(finding: &Value) -> String {
    let (code, instance) = (finding["code"].as_str().unwrap(), &finding["instance"]);
    let owner = code.split('.').next().unwrap();
    match finding["check"].as_str().unwrap() {
        "global" => owner.to_owned(),
        "where" => format!("{owner} #{instance}"),
        _ => format!("schema #{instance}"),
    }
}

#[test]
fn both_find_the_same_faults_in_the_same_instances() {
    let (Some(shared), Some(mut python)) = (shared(), python()) else {
        return;
    };
    let scratch = Scratch::new();
    let peer = run(python
        .arg(in_repository("tests/engines/ifc_verdicts.py"))
        .arg(scratch.root()))
    .exits(0)
    .json();
    let cases = [("valid.ifc", 0), ("rules.ifc", 25), ("structure.ifc", 7)];

    let schema = shared.join("schemas/other/ifc4.exp");
    let files = cases.map(|(name, _)| scratch.path(name));
    for ((name, least), report) in cases
        .iter()
        .zip(reports(&["--schema", schema.to_str().unwrap()], &files))
    {
        let theirs: BTreeSet<String> = serde_json::from_value(peer[name].clone()).unwrap();
        assert_eq!(
            findings(&report).iter().map(fault).collect::<BTreeSet<_>>(),
            theirs,
            "{name}"
        );
        assert!(
            theirs.len() >= *least && theirs.is_empty() == (*least == 0),
            "{name}: {theirs:?}"
        );
        assert_eq!(report["schema"]["engine"], "interpreted");
        assert_eq!(report["rules"]["unevaluated"], 0);
    }
}
