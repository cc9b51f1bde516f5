//! The schema's constants, where a file names them in place of a value.

use rustc_hash::FxHashSet;
use stepwright_model::{Check, Finding, Severity, Store};

use super::worker::Tally;
use crate::outcome::CONSTANT;
use crate::program::Strategy;
use crate::{Program, Unevaluated};

/// Reports each name that is no constant, and leaves the others as unevaluated.
pub(super) fn check(store: &Store, program: &Program) -> Tally {
    let (mut tally, uses) = (Tally::default(), store.constants());
    if uses.is_empty() {
        return tally;
    }
    let routines = program.tables().routines.iter();
    let constants = routines.filter(|routine| routine.strategy == Strategy::Constant);
    let known: FxHashSet<_> = constants.map(|it| it.name.to_ascii_uppercase()).collect();
    for (index, name) in uses {
        let id = store.id(index);
        if known.contains(&name[1..]) {
            tally.unevaluated.push(Unevaluated {
                code: CONSTANT.code,
                instance: Some(id),
                reason: "the file names a constant, whose value is not held against the attribute",
            });
        } else {
            let message = format!("{name} is no constant of {}", program.dictionary().name());
            let finding = Finding::new(Check::Structure, CONSTANT.code, Severity::Error, message);
            tally.findings.push(finding.at(id, store.line(index)));
        }
    }
    tally
}
