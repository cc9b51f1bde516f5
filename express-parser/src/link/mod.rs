//! Links short forms into a long form, as ISO 10303-11, clause 11 describes.
//!
//! The schemas are first resolved as they are written, which gives the diagnostics and tells what
//! each name means. The declarations that belong to the main schema are then copied into the text
//! of a long form, and the result is what that text compiles to. So a tree of modules and its
//! flattened text cannot differ.

mod closure;
mod names;
mod prune;
mod schemas;
mod strings;
mod units;
mod write;

use crate::diagnostic::{Code, Report};
use crate::resolve::{self, Declarations};
use crate::syntax::{self, ast, scan};
use crate::{Compilation, Source, ir};
use stepwright_slices::Order;
use units::Units;

/// Compiles the parsed schemas of `sources`. `report` has the errors of those that did not parse.
pub fn compile(sources: &[Source], parsed: &[ast::Schema], mut report: Report) -> Compilation {
    let (mut schemas, mut missing_schemas) = (Vec::new(), Vec::new());
    if !report.has_errors() {
        schemas = schemas::main_first(schemas::without_copies(sources, parsed, &mut report));
        missing_schemas = schemas::missing(&schemas, &mut report);
    }
    let (mut schema, mut linked) = (None, None);
    match schemas.len() {
        _ if report.has_errors() => {}
        1 => schema = resolve_alone(schemas, &mut report),
        _ => linked = link(sources, schemas, &mut report),
    }
    let mut diagnostics = report.into_diagnostics(sources);
    let long_form = linked.map(|mut linked| {
        match linked.compile() {
            Ok(compiled) => schema = Some(compiled),
            Err(errors) => diagnostics.extend(errors),
        }
        linked.long_form.text
    });
    Compilation {
        schema,
        diagnostics,
        missing_schemas,
        long_form,
    }
}

fn resolve_alone(schemas: Vec<&ast::Schema>, report: &mut Report) -> Option<ir::Schema> {
    let declared = Declarations::collect(schemas, false, report);
    Some(resolve::resolve(&declared, report)?.0)
}

/// A long form, and what it no longer tells of the schemas that it came from.
struct Linked {
    long_form: Source,
    schemas: Vec<String>,
    origins: std::collections::BTreeMap<String, ir::SchemaId>,
}

fn link(sources: &[Source], schemas: Vec<&ast::Schema>, report: &mut Report) -> Option<Linked> {
    let needed = schemas::needed(&schemas);
    if needed.len() < schemas.len() {
        // The others are checked too, but what they add to a SELECT or a supertype must not count.
        resolve::resolve(&Declarations::collect(schemas, true, report), report)?;
    }
    let declared = Declarations::collect(needed, true, report);
    let (resolved, mentions) = resolve::resolve(&declared, report)?;
    let units = Units::new(sources, &declared, &resolved, mentions);
    let kept = closure::interfaced(&units);
    let names = names::settle(&units, &kept);
    let writer = write::Writer {
        units: &units,
        kept: &kept,
        names: &names,
    };
    writer.warn_of_doubtful_strings(report);
    let origins = kept.ones().map(|id| (names[id].clone(), units[id].schema));
    Some(Linked {
        long_form: Source::new(
            format!("the long form of {}", resolved.schemas[0]),
            writer.long_form(),
        ),
        schemas: resolved.schemas.clone(),
        origins: origins.collect(),
    })
}

impl Linked {
    fn compile(&mut self) -> Result<ir::Schema, Vec<crate::Diagnostic>> {
        let (mut schema, mut report) = self.resolve();
        if schema.is_none() {
            self.void_lost_attributes(&report);
            (schema, report) = self.resolve();
        }
        let schema = schema.ok_or_else(|| {
            let mut errors = report.into_diagnostics(std::slice::from_ref(&self.long_form));
            errors.retain(|it| it.severity == crate::Severity::Error);
            errors
        })?;
        Ok(ir::Schema {
            schemas: std::mem::take(&mut self.schemas),
            origins: std::mem::take(&mut self.origins),
            ..schema
        })
    }

    fn resolve(&self) -> (Option<ir::Schema>, Report) {
        let mut report = Report::default();
        let schema = match syntax::parse(0, &self.long_form.text) {
            Ok(parsed) => resolve_alone(parsed.iter().collect(), &mut report),
            Err(error) => {
                report.error(Code::Syntax, error.at, error.message);
                None
            }
        };
        (schema, report)
    }

    /// A rule may read an attribute that only subtypes have, none of which is interfaced. The
    /// value is then `?`, and `x.attribute` becomes `x[?]`, which is `?` whatever `x` is.
    fn void_lost_attributes(&mut self, report: &Report) {
        let text = &mut self.long_form.text;
        let mut offsets: Vec<usize> = report.errors_of(Code::UnknownAttribute).collect();
        offsets.order();
        offsets.dedup();
        for at in offsets.into_iter().rev() {
            if let Some(before) = text[..at].trim_end().strip_suffix('.') {
                let (start, name) = (before.len(), scan::word(&text[at..]).to_owned());
                let void = format!("[?] (* no interfaced entity has .{name} *)");
                text.replace_range(start..at + name.len(), &void);
            }
        }
    }
}
