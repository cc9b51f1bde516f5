//! The HEADER section, and the other sections around the instances.

use crate::{Check, Finding, RecordPart, Severity, Value};

/// The HEADER section. What a file omits or gets wrong is empty here, and is a finding.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Header {
    /// FILE_DESCRIPTION: free text, and the practices that the file follows.
    pub description: Vec<String>,
    /// FILE_DESCRIPTION: Part 21's version and conformance class, such as `2;1`.
    pub implementation_level: String,
    /// FILE_NAME: the file's name.
    pub name: String,
    /// FILE_NAME: when it was written, in ISO 8601 form.
    pub time_stamp: String,
    /// FILE_NAME: who wrote it.
    pub author: Vec<String>,
    /// FILE_NAME: the author's organisation.
    pub organization: Vec<String>,
    /// FILE_NAME: the program that wrote the file.
    pub preprocessor_version: String,
    /// FILE_NAME: the program that the data came from.
    pub originating_system: String,
    /// FILE_NAME: who allowed it to be sent.
    pub authorization: String,
    /// FILE_SCHEMA: the schemas' names, each with its object identifier if it has one.
    pub schemas: Vec<String>,
    /// All further entries, such as FILE_POPULATION and user-defined ones.
    pub others: Vec<RecordPart>,
}

/// The sections beside the header.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Sections {
    /// The ANCHOR section.
    pub anchors: Vec<Anchor>,
    /// The REFERENCE section.
    pub references: Vec<ExternalReference>,
    /// The DATA sections, in order.
    pub data: Vec<DataSection>,
    /// The Base64 text of each SIGNATURE section. It is not verified.
    pub signatures: Vec<String>,
}

/// A name by which other files refer to something in this one.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Anchor {
    /// The name, without its angle brackets.
    pub name: String,
    /// What it stands for.
    pub value: Value,
    /// Its `{name: value}` tags.
    pub tags: Vec<(String, Value)>,
}

/// A name in this file for something in another.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ExternalReference {
    /// The name, such as `#12` or `@3`.
    pub name: String,
    /// Where it is defined. The reader never follows it.
    pub uri: String,
}

/// One DATA section.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct DataSection {
    /// The section's name and a list with its schema's name, or nothing.
    pub parameters: Vec<Value>,
    /// The indices of its instances.
    pub instances: std::ops::Range<u32>,
}

enum Field<'h> {
    Text(&'h mut String),
    Texts(&'h mut Vec<String>),
}

/// The entries that every header starts with.
pub(crate) const REQUIRED: [&str; 3] = ["FILE_DESCRIPTION", "FILE_NAME", "FILE_SCHEMA"];

impl Header {
    /// The header of a new file for a schema, given as FILE_SCHEMA spells it.
    pub fn new(schema: impl Into<String>) -> Self {
        Self {
            implementation_level: "2;1".to_owned(),
            preprocessor_version: concat!("stepwright ", env!("CARGO_PKG_VERSION")).to_owned(),
            schemas: vec![schema.into()],
            ..Self::default()
        }
    }

    /// Whether the file declares edition 3 of Part 21, whose strings may hold raw UTF-8.
    pub(crate) fn allows_utf8(&self) -> bool {
        self.implementation_level.trim_start().starts_with('4')
    }

    fn fields(&mut self, entry: usize) -> Vec<(&'static str, Field<'_>)> {
        use Field::{Text, Texts};
        match entry {
            0 => vec![
                ("description", Texts(&mut self.description)),
                ("implementation_level", Text(&mut self.implementation_level)),
            ],
            1 => vec![
                ("name", Text(&mut self.name)),
                ("time_stamp", Text(&mut self.time_stamp)),
                ("author", Texts(&mut self.author)),
                ("organization", Texts(&mut self.organization)),
                ("preprocessor_version", Text(&mut self.preprocessor_version)),
                ("originating_system", Text(&mut self.originating_system)),
                ("authorization", Text(&mut self.authorization)),
            ],
            _ => vec![("schema_identifiers", Texts(&mut self.schemas))],
        }
    }

    /// All entries, as they are written.
    pub fn entries(&self) -> Vec<RecordPart> {
        let mut header = self.clone();
        let mut entries = Vec::new();
        for (entry, keyword) in REQUIRED.iter().enumerate() {
            let values = header.fields(entry).into_iter().map(|field| match field.1 {
                Field::Text(text) => Value::String(std::mem::take(text)),
                // The header's lists have at least one element.
                Field::Texts(texts) if texts.is_empty() => Value::list([""]),
                Field::Texts(texts) => Value::list(std::mem::take(texts)),
            });
            entries.push(RecordPart::new(keyword, values));
        }
        entries.append(&mut header.others);
        entries
    }

    /// Reads entries, each with its line, and checks them against the header schema.
    /// `complete` is false if a syntax error may have swallowed an entry.
    pub(crate) fn from_entries(
        entries: Vec<(RecordPart, u32)>,
        complete: bool,
        findings: &mut Vec<Finding>,
    ) -> Self {
        let mut report = |line, severity, message: String| {
            let mut finding = Finding::new(Check::Structure, "structure.header", severity, message);
            finding.line = Some(line);
            findings.push(finding);
        };
        let mut header = Self::default();
        let mut seen = [false; 3];
        let first_line = entries.first().map_or(1, |entry| entry.1);
        for (part, line) in entries {
            let Some(entry) = REQUIRED.iter().position(|name| *name == part.keyword) else {
                header.others.push(part);
                continue;
            };
            let keyword = &part.keyword;
            if std::mem::replace(&mut seen[entry], true) {
                let message = format!("the header has a second {keyword}, which is ignored");
                report(line, Severity::Error, message);
                continue;
            }
            if seen[entry + 1..].contains(&true) || !header.others.is_empty() {
                let order = REQUIRED.join(", ");
                let message = format!("{keyword} is out of place: a header starts with {order}");
                report(line, Severity::Warning, message);
            }
            let fields = header.fields(entry);
            let (wanted, given) = (fields.len(), part.values.len());
            if wanted != given {
                let message = format!("{keyword} has {given} attributes, but needs {wanted}");
                report(line, Severity::Error, message);
            }
            for ((name, field), value) in fields.into_iter().zip(&part.values) {
                if let (Some((severity, fault)), true) = (field.set(value), wanted == given) {
                    report(line, severity, format!("{name} of {keyword} {fault}"));
                }
            }
        }
        for (keyword, seen) in REQUIRED.iter().zip(seen) {
            if !seen && complete {
                let message = format!("the header has no {keyword}");
                report(first_line, Severity::Error, message);
            }
        }
        header
    }
}

impl Field<'_> {
    /// Takes what it can of a value, and says what is wrong with it.
    fn set(self, value: &Value) -> Option<(Severity, &'static str)> {
        match (self, value) {
            (_, Value::Unset) => Some((Severity::Warning, "is `$`, but is not optional")),
            (Self::Text(field), Value::String(text)) => {
                field.clone_from(text);
                None
            }
            (Self::Text(_), _) => Some((Severity::Error, "must be a string")),
            (Self::Texts(_), Value::List(elements)) if elements.is_empty() => {
                Some((Severity::Warning, "is empty, but needs at least one string"))
            }
            (Self::Texts(field), value) => {
                add_strings(value, field);
                let is_flat = |list: &[Value]| list.iter().all(|it| it.as_str().is_some());
                (!value.as_list().is_some_and(is_flat))
                    .then_some((Severity::Error, "must be a list of strings"))
            }
        }
    }
}

/// Some programs nest a list of the header. Its strings are kept, or editing it would lose them.
fn add_strings(value: &Value, strings: &mut Vec<String>) {
    strings.extend(value.as_str().map(str::to_owned));
    for element in value.as_list().unwrap_or_default() {
        add_strings(element, strings);
    }
}
