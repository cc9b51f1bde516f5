//! The rule engine as the interpreter drives it.

mod broken_instances;
mod cache;
mod explanations;
mod limits;
mod natives;
mod precedents;
mod second_opinion;
mod shortcuts;

use stepwright_interpreter::{Source, load};
use stepwright_model::{Model, Store};
use stepwright_rules::{Options, Outcome, Program, check};
use stepwright_test_support::shared;

/// The program of a schema named `S` with these declarations.
fn program(declarations: &str) -> &'static Program {
    let text = format!("SCHEMA s; {declarations} END_SCHEMA;");
    load(&[Source::new("s.exp", text)], None).unwrap_or_else(|error| panic!("{error}"))
}

fn store(data: &str) -> Store {
    let text = format!(
        "ISO-10303-21; HEADER; FILE_DESCRIPTION((''),'2;1'); FILE_NAME('','',(''),(''),'','',''); \
         FILE_SCHEMA(('S')); ENDSEC; DATA;\n{data}\nENDSEC; END-ISO-10303-21;"
    );
    Store::read(text).unwrap()
}

fn run(program: &Program, store: &Store, options: &Options) -> Outcome {
    let model = Model::bind(store, program.dictionary());
    check(&model, program, &model.check_structure(), options)
}

fn outcome(declarations: &str, data: &str) -> Outcome {
    run(program(declarations), &store(data), &Options::default())
}

/// Each finding as `code` or `code #instance`.
fn codes(outcome: &Outcome) -> Vec<String> {
    let findings = outcome
        .findings
        .iter()
        .map(|finding| match finding.instance {
            Some(instance) => format!("{} #{instance}", finding.code),
            None => finding.code.to_string(),
        });
    findings.collect()
}

fn edition(shared: &std::path::Path, name: &str) -> &'static Program {
    let source = Source::read(shared.join(format!("schemas/{name}.exp"))).unwrap();
    load(&[source], None).unwrap()
}
