//! Exact and tessellated geometry, and whether a receiver can use it.
//!
//! [`check`] judges the solids, surfaces and meshes of a file after ISO 10303-59, and the product
//! structure that leads to them. The rest of this module reads geometry.

mod codes;
mod contents;
mod items;
mod structure;
mod transitions;

use stepwright_model::{Finding, Severity};
pub use stepwright_product::shape::*;
use stepwright_product::{Referred, fold_files};
use stepwright_slices::Order;

pub use self::codes::SHAPE as CODES;
pub use self::contents::Contents;
use self::contents::Inventory;
use crate::{Context, Protocol};

/// What a file's shapes are, and what is wrong with them.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ShapeReport {
    /// Its own findings, and those of the files that it refers to; sorted.
    pub findings: Vec<Finding>,
    /// What could not be checked, and why.
    pub unchecked: Vec<String>,
    /// What it holds. `None` for a file of no STEP product protocol.
    pub contents: Option<Contents>,
}

/// Checks the shapes of a file and of the files that it refers to.
pub fn check(cx: &Context<'_>) -> ShapeReport {
    fold_files(cx, &check_file)
}

fn check_file(cx: &Context<'_>, referred: Vec<Referred<ShapeReport>>) -> ShapeReport {
    let mut report = ShapeReport::default();
    // Another schema may give its own meaning to the names of these entities, unless it uses
    // them as the product protocols do.
    let is_foreign = Protocol::of(cx.model().store().header()) == Protocol::Other;
    if is_foreign && !structure::has_product_shape(cx) {
        return report;
    }
    let inventory = Inventory::take(cx, &referred);
    items::check(cx, &inventory, &mut report);
    transitions::check(cx, &mut report.findings);
    structure::check(cx, &inventory, &mut report);
    report.contents = Some(inventory.contents(cx));
    for reference in referred {
        pass_on(cx, reference, &mut report);
    }
    report.findings.order();
    report.findings.dedup();
    report.unchecked.dedup();
    report
}

/// Reports what was found in another file at the document that names it.
fn pass_on(cx: &Context<'_>, reference: Referred<ShapeReport>, report: &mut ShapeReport) {
    let Some(file) = cx.assembly()[reference.part].external else {
        return;
    };
    let inner = match reference.outcome {
        Ok(inner) if reference.is_first => inner,
        Ok(_) => return,
        Err(reason) => {
            let part = cx.assembly().describe(reference.part);
            return report
                .unchecked
                .push(format!("the shape of {part}: {reason}"));
        }
    };
    let name = file.name;
    if inner.contents.is_none() {
        let message = format!("'{name}' holds no product with a shape");
        report.findings.push(codes::finding(
            codes::STRUCTURE,
            Severity::Error,
            file.document,
            message,
        ));
    }
    report.unchecked.extend(
        inner
            .unchecked
            .iter()
            .map(|what| format!("in '{name}', {what}")),
    );
    for mut finding in inner.findings {
        finding.message = format!("in '{name}': {}", finding.message);
        // They are numbers of the other file.
        finding.instances.clear();
        report
            .findings
            .push(finding.at(file.document.id(), file.document.line()));
    }
}
