//! What Part 21 demands beyond its grammar, as far as that needs no schema.

use rustc_hash::FxHashSet;
use stepwright_slices::Order;

use super::header_values::level;
use super::report::quote;
use crate::{Check, Finding, Impact, Index, ReadOptions, Severity, Store, Value};

/// Where the statements are that the store keeps without a place, as offsets in the text.
#[derive(Default)]
pub(super) struct Places {
    pub anchors: Vec<usize>,
    pub references: Vec<usize>,
    pub data_sections: Vec<usize>,
}

/// Adds the findings to those of the store.
pub(super) fn check(store: &mut Store, places: &Places, options: &ReadOptions) {
    let mut review = Review {
        store,
        places,
        findings: Vec::new(),
    };
    review.zero_id();
    // The store has the long names, whose order may not be that of the short ones in the file.
    if options.short_names.is_none() {
        review.order_of_parts();
    }
    review.implementation_level();
    review.anchors();
    review.data_sections();
    let mut findings = review.findings;
    store.findings.append(&mut findings);
    store.findings.order_by_key(|finding| finding.line);
}

struct Review<'r> {
    store: &'r Store,
    places: &'r Places,
    findings: Vec<Finding>,
}

/// A fault that changes nothing of what a receiver reads.
fn of_form(code: &'static str, severity: Severity, message: String) -> Finding {
    Finding::new(Check::Structure, code, severity, message).with_impact(Impact::Form)
}

fn error(code: &'static str, message: impl Into<String>) -> Finding {
    Finding::new(Check::Structure, code, Severity::Error, message)
}

/// A schema's name without its object identifier.
fn schema_name(identifier: &str) -> String {
    let name = identifier.split('{').next().unwrap_or_default();
    name.trim().to_ascii_uppercase()
}

impl Review<'_> {
    fn add_at(&mut self, offset: usize, mut finding: Finding) {
        finding.line = Some(self.store.line_at(offset));
        self.findings.push(finding);
    }

    fn add_for(&mut self, index: Index, finding: Finding) {
        self.findings
            .push(finding.at(self.store.id(index), self.store.line(index)));
    }

    fn zero_id(&mut self) {
        if let Some(index) = self.store.find(0) {
            let message =
                "#0 is no instance name: numbers start at 1, and some programs lose the instance";
            self.add_for(index, error("structure.zero_id", message));
        }
    }

    /// A program that orders parts wrongly does so throughout, so the file gets one warning.
    fn order_of_parts(&mut self) {
        let store = self.store;
        let names = |shape| {
            store
                .parts(shape)
                .iter()
                .map(|&(keyword, _)| store.keyword(keyword))
        };
        let disordered = store.shapes().filter(|&shape| !names(shape).is_sorted());
        let groups: Vec<_> = disordered.map(|shape| store.instances_of(shape)).collect();
        let Some(&first) = groups.iter().filter_map(|group| group.first()).min() else {
            return;
        };
        let mut sorted: Vec<_> = names(store.shape(first)).collect();
        sorted.sort_unstable();
        let mut message = format!(
            "the parts of a complex instance must ascend by name: {}",
            sorted.join(", ")
        );
        if let count @ 2.. = groups.iter().map(|group| group.len()).sum::<usize>() {
            message += &format!(" ({count} instances)");
        }
        self.add_for(
            first,
            of_form("structure.complex_order", Severity::Warning, message),
        );
    }

    /// Whether the header declares the level that the file's features need.
    fn implementation_level(&mut self) {
        const CODE: &str = "structure.implementation_level";
        let (store, places) = (self.store, self.places);
        let declared = &store.header().implementation_level;
        let own = level(declared).unwrap_or((2, 1));
        let lacks = |what: &str, (version, class)| {
            let declared = quote(declared);
            format!(
                "{what} needs the implementation level {version};{class}, but the header declares {declared}"
            )
        };
        let sections = store.sections();
        let mut named = sections.data.iter().zip(&places.data_sections);
        let named = named.find(|(section, _)| !section.parameters.is_empty());
        let mut values = sections.references.iter().zip(&places.references);
        let value = values.find(|(reference, _)| reference.name.starts_with('@'));
        for (place, what, needed) in [
            (places.data_sections.get(1), "a second DATA section", (3, 1)),
            (
                named.map(|(_, place)| place),
                "a DATA section with a name",
                (3, 1),
            ),
            (places.anchors.first(), "an ANCHOR section", (4, 1)),
            (places.references.first(), "a REFERENCE section", (4, 2)),
            (
                value.map(|(_, place)| place),
                "a value in another file",
                (4, 3),
            ),
        ] {
            if let Some(&offset) = place.filter(|_| own < needed) {
                self.add_at(
                    offset,
                    of_form(CODE, Severity::Warning, lacks(what, needed)),
                );
            }
        }
        // A reader of an earlier edition cannot parse the instance at all.
        if own < (4, 3)
            && let Some(&(index, name)) = store.constants().first()
        {
            self.add_for(
                index,
                error(CODE, lacks(&format!("the constant {name}"), (4, 3))),
            );
        }
    }

    fn anchors(&mut self) {
        let (store, sections) = (self.store, self.store.sections());
        let external: FxHashSet<_> = sections
            .references
            .iter()
            .map(|it| it.name.as_str())
            .collect();
        for (anchor, &offset) in sections.anchors.iter().zip(&self.places.anchors) {
            let name = quote(&format!("<{}>", anchor.name));
            let is_allowed = |c: char| c.is_alphanumeric() || "-._~%!$&'()*+,;=:@/?".contains(c);
            if anchor.name.chars().all(|c| c.is_ascii_digit())
                || !anchor.name.chars().all(is_allowed)
            {
                let message = format!(
                    "{name} cannot end a URI: it needs more than digits, and no blank or `#`"
                );
                self.add_at(
                    offset,
                    of_form("structure.anchor_name", Severity::Warning, message),
                );
            }
            let mut pending: Vec<_> = anchor.tags.iter().map(|(_, value)| value).collect();
            pending.push(&anchor.value);
            while let Some(value) = pending.pop() {
                let (code, target) = match value {
                    Value::Reference(id) if store.find(*id).is_none() => {
                        ("structure.dangling_reference", format!("#{id}"))
                    }
                    Value::External(own) if matches!(own.as_bytes(), [b'@', b'0'..=b'9', ..]) => {
                        ("structure.undefined_value", own.clone())
                    }
                    Value::List(elements) => {
                        pending.extend(elements.iter().rev());
                        continue;
                    }
                    _ => continue,
                };
                if !external.contains(target.as_str()) {
                    let message =
                        format!("the anchor {name} refers to {target}, which is not in the file");
                    self.add_at(offset, of_form(code, Severity::Error, message));
                    break;
                }
            }
        }
    }

    fn data_sections(&mut self) {
        const CODE: &str = "structure.data_section";
        let (header, sections) = (self.store.header(), &self.store.sections().data);
        let schemas: FxHashSet<_> = header.schemas.iter().map(|it| schema_name(it)).collect();
        let (mut names, mut is_warned) = (FxHashSet::default(), false);
        for (section, &offset) in sections.iter().zip(&self.places.data_sections) {
            let finding = match &section.parameters[..] {
                [] if sections.len() == 1 || std::mem::replace(&mut is_warned, true) => continue,
                [] => {
                    let message = "each of several DATA sections needs a name and a schema";
                    of_form(CODE, Severity::Warning, message.to_owned())
                }
                [Value::String(name), Value::List(list)]
                    if let [Value::String(schema)] = &list[..] =>
                {
                    let shown = quote(name);
                    if !schemas.contains(&schema_name(schema)) {
                        let schema = quote(schema);
                        error(
                            CODE,
                            format!(
                                "the DATA section {shown} is of the schema {schema}, which FILE_SCHEMA does not name"
                            ),
                        )
                    } else if !names.insert(name) {
                        of_form(
                            CODE,
                            Severity::Error,
                            format!("two DATA sections have the name {shown}"),
                        )
                    } else {
                        continue;
                    }
                }
                _ => {
                    let message =
                        "DATA takes a name and a list of one schema, as in `DATA('a',('S'))`";
                    of_form(CODE, Severity::Error, message.to_owned())
                }
            };
            self.add_at(offset, finding);
        }
    }
}
