//! Adds or refreshes a file's validation properties.
//!
//! The old properties are removed and all are written anew, in a fixed order and from the first
//! free number, so stamping a stamped file gives the same file.
//!
//! ```no_run
//! use stepwright_authoring::stamp::{Cloud, stamp};
//! use stepwright_checks::Context;
//! use stepwright_model::{Model, Store};
//!
//! let store = Store::open("bracket.stp")?;
//! let model = Model::bind_with(&store, &stepwright_common::DICTIONARY, None);
//! let stamped = stamp(&Context::new(&model), Some(&Cloud::default()))?;
//! stamped.document.save("stamped.stp")?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cloud;
mod plan;
mod remove;
mod write;

use stepwright_checks::properties::{self, PRACTICE};
use stepwright_checks::{Context, Grade, Protocol};
use stepwright_model::{Check, Document, Header, Severity};

pub use cloud::Cloud;

use crate::annotate::{Successor, carry_over};

/// A stamped file, still to be written.
#[non_exhaustive]
pub struct Stamped<'m> {
    /// The file.
    pub document: Document<'m>,
    /// How many properties were written.
    pub properties: usize,
    /// How many sampling points are among them.
    pub sampling_points: usize,
    /// What could not be computed, and why. Its old properties are left as they were.
    pub skipped: Vec<String>,
    /// The file was AP203 edition 1, which cannot hold a measured property, and now is AP242.
    pub carried_over: bool,
    /// A shape has no unit of length, so its properties take it to be in millimetres.
    pub assumes_millimetres: bool,
}

/// Why a file cannot be stamped.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StampError {
    /// Properties computed from a part of the file would vouch for the whole.
    #[error("line {line}: {message}; a file with syntax errors cannot be stamped")]
    Syntax {
        /// The line of the first error.
        line: u32,
        /// That error.
        message: String,
    },
    /// Nothing in the file can be given a property.
    #[error("there is nothing to stamp: {0}")]
    Nothing(String),
    /// The options for the cloud of points cannot be met.
    #[error("{0}")]
    Cloud(String),
}

/// Gives every part, body, component and assembly its properties, and each face a cloud of
/// points if `cloud` is given. Without it, an old cloud stays unless it no longer fits.
pub fn stamp<'m>(cx: &Context<'m>, cloud: Option<&Cloud>) -> Result<Stamped<'m>, StampError> {
    stamp_as(cx, cloud, Successor::Ap242)
}

/// As [`stamp`], with the protocol that a file of AP203 edition 1 becomes.
#[doc(hidden)]
pub fn stamp_as<'m>(
    cx: &Context<'m>,
    cloud: Option<&Cloud>,
    successor: Successor,
) -> Result<Stamped<'m>, StampError> {
    let store = cx.model().store();
    let mut findings = store.findings().iter();
    if let Some(error) =
        findings.find(|one| one.check == Check::Syntax && one.severity == Severity::Error)
    {
        let (line, message) = (error.line.unwrap_or(1), error.message.clone());
        return Err(StampError::Syntax { line, message });
    }
    let old = properties::definitions(cx);
    let mut plan = plan::Plan::new(cx, &old);
    let renewed = (cloud.is_none() && has_stale_cloud(cx, &old)).then(Cloud::default);
    if let Some(cloud) = cloud.or(renewed.as_ref()) {
        cloud::add(cx, cloud, &mut plan)?;
        plan.drop_misplaced_clouds(&old);
    }
    if plan.entries.iter().all(|entry| entry.values.is_empty()) {
        let why = plan.skipped.into_iter().next();
        return Err(StampError::Nothing(
            why.unwrap_or("no product has a shape or a component".into()),
        ));
    }

    let mut document = Document::from(store).keeping_spelling();
    let spare = remove::replaced(cx, &old, &plan, &mut document);
    document.reuse_ids();
    let carried_over = Protocol::of(store.header()) == Protocol::Ap203e1;
    if carried_over {
        carry_over::to(successor, cx.model(), &mut document);
    }
    identify(document.header_mut());
    let (properties, sampling_points) = write::entries(cx, &mut plan, spare, &mut document);
    let mut shapes = plan.entries.iter().filter_map(|entry| entry.shape);
    let assumes_millimetres =
        shapes.any(|shape| cx.units(shape).is_ok_and(|it| it.length_instance.is_none()));
    Ok(Stamped {
        document,
        properties,
        sampling_points,
        skipped: plan.skipped,
        carried_over,
        assumes_millimetres,
    })
}

fn has_stale_cloud(cx: &Context<'_>, old: &[properties::Definition<'_>]) -> bool {
    let mut values = old.iter().flat_map(|definition| definition.values());
    values.any(|value| value.kind.is_some_and(|kind| kind.form.is_cloud()))
        && properties::check(cx).properties.iter().any(|property| {
            property.kind.ends_with("sampling_points")
                && matches!(property.grade, Grade::Yellow | Grade::Red)
        })
}

/// Names the practice in the header, in the place of any other version of it.
fn identify(header: &mut Header) {
    let descriptions = &mut header.description;
    let place = descriptions
        .iter()
        .position(|text| PRACTICE.is_named_by(text));
    descriptions.retain(|text| !PRACTICE.is_named_by(text));
    descriptions.insert(
        place.unwrap_or(descriptions.len()),
        PRACTICE.identification.into(),
    );
}
