//! The Part 21 reader: bytes are unpacked and decoded, the frame is read, and the DATA sections
//! are parsed in chunks.

mod archive;
mod assemble;
mod chunk;
mod conformance;
mod data;
mod encoding;
mod foreign;
mod frame;
mod guess;
mod header_values;
mod input;
mod instance;
mod options;
mod origin;
mod recover;
mod report;
mod short_names;
mod statement;
mod string;
pub mod text_file;
mod token;

use std::path::Path;
use std::sync::OnceLock;

pub use archive::ZipMember;
use assemble::Assembly;
use encoding::Remark;
pub use options::{ReadError, ReadOptions};
pub(crate) use origin::{Origin, string_value, strings};
pub(crate) use recover::statement_length;
pub use report::READ_CODES;
use report::{Report, Spelling};
use statement::Statement;

use crate::store::Landmarks;
use crate::{Check, Severity, Store};

impl Store {
    /// Reads a file, which may be packed and in any of the usual encodings.
    ///
    /// It fails only if the file cannot be read at all. Syntax errors are among the
    /// [`findings`](Self::findings).
    pub fn open(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        Self::open_with(path, &ReadOptions::default())
    }

    /// As [`open`](Self::open), with other limits.
    pub fn open_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, ReadError> {
        read(input::file(path.as_ref(), options)?, options)
    }

    /// As [`open`](Self::open), for a file's content. A `Vec` or `String` is not copied.
    pub fn read(bytes: impl Into<Vec<u8>>) -> Result<Self, ReadError> {
        read(bytes.into(), &ReadOptions::default())
    }

    /// As [`read`](Self::read), with other limits.
    pub fn read_with(bytes: impl Into<Vec<u8>>, options: &ReadOptions) -> Result<Self, ReadError> {
        read(bytes.into(), options)
    }

    /// As [`open_with`](Self::open_with), for a stream such as standard input.
    pub fn read_from(input: impl std::io::Read, options: &ReadOptions) -> Result<Self, ReadError> {
        read(input::at_most(input, options.max_file_size, 0)?, options)
    }
}

fn read(bytes: Vec<u8>, options: &ReadOptions) -> Result<Store, ReadError> {
    input::check_size(bytes.len() as u64, options)?;
    let options = &options.with_short_names_read()?;
    let mut origin = Origin::default();
    let bytes = archive::unpack(bytes, options, &mut origin)?;
    let (bytes, unicode) = encoding::from_unicode(bytes)?;
    // Before decoding, which would be wasted on a large file of another kind.
    let mut start = locate(&bytes)?;
    let (text, code_page) = encoding::from_code_page(bytes, options, &mut origin)?;
    if start > 0 && code_page.is_some() {
        start = locate(text.as_bytes())?;
    }
    parse(
        text,
        origin,
        start,
        unicode.into_iter().chain(code_page),
        options,
    )
}

/// Where the exchange structure starts.
fn locate(bytes: &[u8]) -> Result<usize, ReadError> {
    if frame::opens_properly(bytes) {
        return Ok(0);
    }
    if bytes.trim_ascii_start().is_empty() {
        return Err(ReadError::Empty);
    }
    if let Some(name) = foreign::identify(bytes) {
        let reason = format!("it is {name}");
        return Err(ReadError::NotPart21 { reason });
    }
    let opening = &bytes[..bytes.len().min(4096)];
    frame::find_start(bytes)
        .or_else(|| {
            matches!(statement::parse(opening, 0), Ok((_, Statement::Header, _))).then_some(0)
        })
        .ok_or_else(|| ReadError::NotPart21 {
            reason: foreign::describe(bytes),
        })
}

fn parse(
    text: String,
    mut origin: Origin,
    start: usize,
    remarks: impl Iterator<Item = Remark>,
    options: &ReadOptions,
) -> Result<Store, ReadError> {
    let mut report = Report::new(&text, options);
    let mut transcoded = false;
    for (code, offset, message) in remarks {
        transcoded |= code == "syntax.encoding";
        report.warn(code, offset, message);
    }
    origin.is_converted = transcoded && origin.guesses.is_empty();
    if start > 0 {
        let quoted = report::quote(text.trim_start());
        let message = format!("text before `ISO-10303-21;` is ignored: {quoted}");
        report.warn("syntax.text_outside", 0, message);
    }
    let prologue = frame::prologue(&text, start, &mut report)?;
    let (header, mut sections) = (prologue.header, prologue.sections);

    let mut assembly = Assembly::new(&mut report, &sections.references);
    let mut cells = data::parse(text.as_bytes(), prologue.end, options, &mut assembly)?;
    let (instances, id_table) = assembly.finish(text.as_bytes(), &mut cells)?;
    sections.data = instances.sections;
    let mut statements = prologue.places;
    statements.data_sections = instances.section_offsets;
    if let Some(end) = instances.end {
        sections.signatures = frame::epilogue(&text, end, &mut report)?;
    }
    if transcoded || header.allows_utf8() {
        report.tally.forget(Spelling::RawUtf8);
    }
    let findings = report.finish();
    // A signature would not hold for an edited file.
    let keepable = findings
        .iter()
        .all(|finding| finding.check != Check::Syntax || finding.severity != Severity::Error)
        && !instances.has_scopes
        && sections.signatures.is_empty();
    let places = prologue
        .entries
        .zip(instances.data_end)
        .filter(|_| keepable);
    let mut store = Store {
        findings,
        landmarks: places.map(|(header, data_end)| Landmarks { header, data_end }),
        text,
        origin,
        header,
        sections,
        entries: instances.entries,
        ids: instances.ids,
        offsets: instances.offsets,
        id_table,
        untidy: instances.untidy,
        cells,
        has_externals: instances.tables.has_externals,
        texts: instances.tables.texts,
        wide: instances.tables.wide,
        keywords: instances.tables.keywords,
        shapes: instances.tables.shapes,
        lines: OnceLock::new(),
        by_shape: OnceLock::new(),
        users: OnceLock::new(),
    };
    conformance::check(&mut store, &statements, options);
    Ok(store)
}

/// Instances and cells are numbered in 32 bits.
fn check_count(count: usize, what: &str) -> Result<(), ReadError> {
    const LIMIT: usize = 4_000_000_000;
    if count > LIMIT {
        return Err(ReadError::Limit {
            option: None,
            reason: format!("the file has more than {LIMIT} {what}"),
        });
    }
    Ok(())
}
