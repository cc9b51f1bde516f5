//! The rules of real schemas end to end, in both engines.

use stepwright_test_support as support;

mod engines;
mod ifc;
mod real_rules;

use std::path::PathBuf;

use serde_json::Value;

/// The JSON report of the schema's checks on each of `files`, in their order.
fn reports(options: &[&str], files: &[PathBuf]) -> Vec<Value> {
    let mut command = support::command();
    command.args(["check", "--only", "syntax,schema", "--format", "json"]);
    let run = support::run(command.args(options).args(files));
    assert_ne!(run.code, 2, "{}", run.stderr);
    let Value::Array(mut reports) = run.json()["files"].take() else {
        panic!("no files in the report")
    };
    reports.sort_by_key(|report| {
        files
            .iter()
            .position(|file| report["path"] == file.to_str().unwrap())
            .unwrap()
    });
    assert_eq!(reports.len(), files.len());
    reports
}

fn findings(report: &Value) -> &[Value] {
    report["findings"].as_array().unwrap()
}
