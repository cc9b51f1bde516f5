//! Attaches datums, dimensions, tolerances, roughness, notes and supplemental geometry to a part.
//!
//! ```no_run
//! use stepwright_authoring::annotate::{Spec, annotate};
//! use stepwright_checks::Context;
//! use stepwright_model::{Model, Store};
//!
//! let spec = Spec::parse("[[tolerance]]\ntype = 'flatness'\non = 'base'\nvalue = 0.05")?;
//! let store = Store::open("bracket.stp")?;
//! let model = Model::bind_with(&store, &stepwright_common::DICTIONARY, None);
//! annotate(&Context::new(&model), &spec)?.document.save("toleranced.stp")?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod callouts;
pub(crate) mod carry_over;
mod entries;
mod frames;
mod select;
mod spec;
mod verify;
mod words;
#[doc(hidden)]
#[allow(missing_docs, reason = "shared with the AP224 export only")]
pub mod write;

use std::ops::Range;

use stepwright_checks::{Context, Protocol, pmi, supplemental};
use stepwright_common as step;
use stepwright_model::{Document, Instance};

#[doc(hidden)]
pub use carry_over::Successor;
use entries::Entries;
use select::Catalogue;
pub use spec::Spec;
use write::{Dialect, Item, Reference, Site, Writer};

/// The practice for AP242, as a header names it. That for the earlier protocols has no such string.
const PRACTICE_NAME: &str = "Representation and Presentation of Product Manufacturing Information";

/// Why a specification was refused.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{}{message}", line.map(|line| format!("line {line}: ")).unwrap_or_default())]
#[non_exhaustive]
pub struct Error {
    /// The line of the TOML, from 1, unless the STEP file is at fault.
    pub line: Option<usize>,
    /// What is wrong.
    pub message: String,
}

impl Error {
    fn new(message: impl ToString) -> Self {
        Self {
            line: None,
            message: message.to_string(),
        }
    }

    fn at(text: &str, span: Range<usize>, message: impl Into<String>) -> Self {
        let before = text
            .bytes()
            .take(span.start)
            .filter(|&byte| byte == b'\n')
            .count();
        Self {
            line: Some(before + 1),
            message: message.into(),
        }
    }
}

/// A file with what a specification adds to it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Annotated<'m> {
    /// The file, ready to be written.
    pub document: Document<'m>,
    /// The part that was annotated.
    pub part: String,
    /// The protocol whose form of PMI was written, such as `AP242`.
    pub protocol: &'static str,
    /// Whether the file was AP203 edition 1 and has become that protocol.
    pub carried_over: bool,
    /// How many entries the specification has.
    pub entries: usize,
}

/// Adds what a specification asks for, in the form of the file's own protocol.
///
/// # Errors
/// If an entry names nothing, cannot be written in that protocol, or fails a check of the PMI.
pub fn annotate<'m>(cx: &Context<'m>, spec: &Spec) -> Result<Annotated<'m>, Error> {
    annotate_as(cx, spec, Successor::Ap242)
}

/// As [`annotate`], with the protocol that a file of AP203 edition 1 becomes.
#[doc(hidden)]
pub fn annotate_as<'m>(
    cx: &Context<'m>,
    spec: &Spec,
    successor: Successor,
) -> Result<Annotated<'m>, Error> {
    let model = cx.model();
    let header = model.store().header();
    let protocol = Protocol::of(header);
    let dialect = match protocol {
        Protocol::Ap203e1 => successor.dialect(),
        Protocol::Ap242(_) => Dialect::Ap242,
        Protocol::Ap203e2 => Dialect::Ap203e2,
        Protocol::Ap214 => Dialect::Ap214,
        _ if Dialect::is_ap224(header) => Dialect::Ap224,
        _ => {
            return Err(Error::new(format!(
                "the file declares '{}', not AP203, AP214, AP224 or AP242",
                header.schemas.join(", ")
            )));
        }
    };
    let mut catalogue = Catalogue::new(cx, spec);
    let part = &cx.assembly()[catalogue.choose_part()?];
    let no_product = || {
        Error::new(format!(
            "the shape of '{}' belongs to no product definition",
            part.name
        ))
    };
    let (shape, &main) = part
        .shape
        .zip(part.representations.first())
        .ok_or_else(no_product)?;
    let context = main.context_of_items().map_err(Error::new)?.id();
    let site = Site {
        shape: shape.id(),
        context,
        scale: cx.scale(main).map_err(Error::new)?.length,
    };

    let mut document = Document::from(model.store()).keeping_spelling();
    if protocol == Protocol::Ap203e1 {
        carry_over::to(successor, model, &mut document);
    }
    let tables = &spec.tables;
    let existing = pmi::read(cx);
    let mut writer = Writer::new(&mut document, dialect, site);
    know_existing(cx, &existing, site, &mut writer);
    let unit = tables.unit.unit();
    let mut entries = Entries {
        cx,
        spec,
        catalogue,
        writer,
        dialect,
        unit,
        written: Vec::new(),
    };
    entries.constructions(main.instance().id(), context)?;
    tables
        .datum
        .iter()
        .try_for_each(|entry| entries.datum(entry).map(drop))?;
    tables
        .target
        .iter()
        .try_for_each(|entry| entries.target(entry).map(drop))?;
    tables
        .dimension
        .iter()
        .try_for_each(|entry| entries.dimension(entry).map(drop))?;
    entries.tolerances()?;
    tables
        .roughness
        .iter()
        .try_for_each(|entry| entries.roughness(entry).map(drop))?;
    (tables.note.iter()).try_for_each(|entry| entries.note(entry).map(drop))?;
    if let Some(name) = &tables.standard {
        entries.standard(name, part.instance().id(), &existing)?;
    }
    let written = entries.written;
    if written.is_empty() {
        return Err(spec.error(0..0, "the specification has no entry"));
    }

    let description = &mut document.header_mut().description;
    let practice = supplemental::PRACTICE;
    if tables.plane.len() + tables.axis.len() > 0
        && !description.iter().any(|text| practice.is_named_by(text))
    {
        description.push(practice.identification.to_owned());
    }
    let has_pmi = written.len() > tables.plane.len() + tables.axis.len();
    if has_pmi
        && dialect == Dialect::Ap242
        && !description.iter().any(|text| text.contains(PRACTICE_NAME))
    {
        description.push(format!(
            "CAx-IF Rec.Pracs.---{PRACTICE_NAME} (PMI)---4.0---2014-10-13"
        ));
    }
    // The earlier protocols cannot link a callout to a tolerance or a dimension.
    let canvas = (dialect == Dialect::Ap242).then_some(site);
    let properties = verify::read_back(spec, &written, canvas, &mut document)?;
    verify::refresh_counts(cx, &existing, &properties, &mut document);
    Ok(Annotated {
        document,
        part: part.name.clone(),
        protocol: dialect.name(),
        carried_over: protocol == Protocol::Ap203e1,
        entries: written.len(),
    })
}

/// Tells the writer of the datums that it may use, and of what it may not write twice.
fn know_existing(cx: &Context<'_>, existing: &pmi::Pmi, site: Site, writer: &mut Writer<'_, '_>) {
    let model = cx.model();
    for datum in existing
        .datums
        .iter()
        .filter(|datum| datum.part == Some(site.shape))
    {
        writer.know_datum(
            &datum.label,
            datum.instance,
            datum.geometry.iter().map(Item::from).collect(),
        );
    }
    for usage in model.all::<step::ItemIdentifiedRepresentationUsage>() {
        if let (Ok(representation), Ok(item)) = (
            usage.used_representation(),
            usage.attribute::<Instance>("identified_item"),
        ) {
            writer.know_usage(representation.instance().id(), item.id());
        }
    }
    for system in model.all::<step::DatumSystem>().filter(|system| {
        system
            .of_shape()
            .is_ok_and(|shape| shape.id() == site.shape)
    }) {
        let user = system
            .users::<step::GeometricTolerance>()
            .find_map(|user| existing.tolerance(user.id()));
        let references = user.map(|user| user.compartments.iter().map(Reference::from).collect());
        writer.know_system(system.id(), system.name().unwrap_or_default(), references);
    }
}
