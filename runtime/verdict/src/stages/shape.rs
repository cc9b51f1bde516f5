//! Solids, faces and meshes, and the product structure that places them.

use stepwright_checks::{Context, shape};

use crate::{Report, Stage};

pub fn run(context: &Context<'_>, report: &mut Report) {
    let checked = report.time("shape", || shape::check(context));
    report.findings.extend(checked.findings);
    report.contents = checked.contents;
    match &checked.unchecked[..] {
        [] => {}
        [one] => report.leave(Stage::Shape, one.clone()),
        [first, rest @ ..] => {
            report.leave(Stage::Shape, format!("{first} (and {} more)", rest.len()))
        }
    }
}
