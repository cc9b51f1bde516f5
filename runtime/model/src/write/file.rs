//! Lays out a whole file.

use std::io::{self, Write};
use std::ops::Range;

use super::spell::{Spelled, Speller};
use super::strings::{Keep, Spellings};
use super::{Added, Document};
use crate::store::Landmarks;
use crate::{Check, DataSection, Index, RecordPart, Store};

pub(super) fn write(document: &Document, out: impl Write) -> io::Result<()> {
    let text = document.store.map_or("", Store::file_text);
    let crlf = text
        .split_once('\n')
        .is_some_and(|(line, _)| line.ends_with('\r'));
    let loses_utf8 = |store: &Store| store.header().allows_utf8() && !document.header.allows_utf8();
    let keep = match document.store {
        _ if !document.keeps_spelling => Keep::None,
        Some(store) if store.origin.is_converted || loses_utf8(store) => Keep::Ascii,
        _ => Keep::All,
    };
    let source = document.store.or(document.guessed_source);
    let mut writer = Writer {
        document,
        speller: Speller::new(if crlf { "\r\n" } else { "\n" }),
        spellings: source.map(|store| Spellings::new(store, keep)),
        out,
        copied: 0,
    };
    let follows_grammar =
        |store: &Store| (store.findings().iter()).all(|finding| finding.check != Check::Syntax);
    match document.store {
        Some(store)
            if let Some(landmarks) = &store.landmarks
                && (keep == Keep::All || follows_grammar(store))
                && store.header().others == document.header.others
                && !loses_utf8(store) =>
        {
            writer.patch(store, landmarks)?;
        }
        _ => writer.afresh()?,
    }
    writer.out.flush()
}

/// The old text of a statement that has none.
const NEW: Range<usize> = 0..0;

/// Where an instance is in its store's text.
fn extent(store: &Store, index: Index) -> Range<usize> {
    let start = store.offset(index);
    start..start + store.source(index).len()
}

struct Writer<'d, W> {
    document: &'d Document<'d>,
    speller: Speller,
    spellings: Option<Spellings<'d>>,
    out: W,
    /// How much of the store's text has been dealt with.
    copied: usize,
}

impl<W: Write> Writer<'_, W> {
    /// Spells a statement in the place of the `old` part of the store's text.
    fn spell(
        &mut self,
        old: Range<usize>,
        spell: impl FnOnce(&mut Speller) -> Spelled,
    ) -> io::Result<()> {
        self.speller.clear();
        spell(&mut self.speller).map_err(invalid)?;
        match &self.spellings {
            Some(spellings) => spellings.write(&self.speller.text, old, &mut self.out),
            None => self.out.write_all(self.speller.text.as_bytes()),
        }
    }

    fn line(&mut self, text: &str) -> io::Result<()> {
        self.out.write_all(text.as_bytes())?;
        self.out.write_all(self.speller.newline.as_bytes())
    }

    fn spell_line(
        &mut self,
        old: Range<usize>,
        spell: impl FnOnce(&mut Speller) -> Spelled,
    ) -> io::Result<()> {
        self.spell(old, spell)?;
        self.line("")
    }

    fn added(&mut self) -> io::Result<()> {
        let mut added = self.document.added.iter();
        added.try_for_each(|(&id, added)| match added {
            Added::Record(record) => self.spell_line(NEW, |to| to.instance(id, record)),
            Added::Copied(store, index) => self.line(store.source(*index)),
        })
    }

    /// Copies the text up to a range, and skips the range.
    fn cut(&mut self, store: &Store, range: Range<usize>) -> io::Result<()> {
        let start = std::mem::replace(&mut self.copied, range.end);
        store.write_text(start..range.start, &mut self.out)
    }

    /// Copies the file, comments and spacing too, but for the changes.
    fn patch(&mut self, store: &Store, landmarks: &Landmarks) -> io::Result<()> {
        let text = store.file_text();
        let entries = store.header().entries().into_iter();
        let entries = entries.zip(self.document.header.entries());
        for ((old, new), range) in entries.zip(&landmarks.header) {
            if old != new {
                self.cut(store, range.clone())?;
                self.spell(range.clone(), |to| to.entry(&new))?;
            }
        }
        for (&index, record) in &self.document.changed {
            let Range { start, mut end } = extent(store, index);
            if record.is_none() && text[..start].ends_with('\n') {
                let mut breaks = ["\r\n", "\n"].into_iter();
                end += breaks
                    .find(|&b| text[end..].starts_with(b))
                    .map_or(0, str::len);
            }
            self.cut(store, start..end)?;
            if let Some(record) = record {
                self.spell(start..end, |to| to.instance(store.id(index), record))?;
            }
        }
        self.cut(store, landmarks.data_end..landmarks.data_end)?;
        self.added()?;
        self.cut(store, text.len()..text.len())
    }

    /// Writes a new file, or one that bends the grammar, a statement to a line.
    fn afresh(&mut self) -> io::Result<()> {
        let sections = self.document.sections();
        let prologue = self.document.store.map_or(NEW, |store| {
            let first = store.indices().next();
            0..first.map_or(store.file_text().len(), |first| store.offset(first))
        });
        self.line("ISO-10303-21;")?;
        self.line("HEADER;")?;
        for entry in self.document.header.entries() {
            self.spell_line(prologue.clone(), |to| to.entry(&entry))?;
        }
        self.line("ENDSEC;")?;
        if !sections.anchors.is_empty() {
            self.line("ANCHOR;")?;
            for anchor in &sections.anchors {
                self.spell_line(prologue.clone(), |to| to.anchor(anchor))?;
            }
            self.line("ENDSEC;")?;
        }
        if !sections.references.is_empty() {
            self.line("REFERENCE;")?;
            for reference in &sections.references {
                self.line(&format!("{}=<{}>;", reference.name, reference.uri))?;
            }
            self.line("ENDSEC;")?;
        }
        let empty = DataSection::default();
        let (last, earlier) = sections.data.split_last().unwrap_or((&empty, &[]));
        for section in earlier {
            self.data(section)?;
            self.line("ENDSEC;")?;
        }
        self.data(last)?;
        self.added()?;
        self.line("ENDSEC;")?;
        self.line("END-ISO-10303-21;")
    }

    fn data(&mut self, section: &DataSection) -> io::Result<()> {
        if section.parameters.is_empty() {
            self.line("DATA;")?;
        } else {
            let start = RecordPart::new("DATA", section.parameters.clone());
            self.spell_line(NEW, |to| to.entry(&start))?;
        }
        let Some(store) = self.document.store else {
            return Ok(());
        };
        for index in section.instances.clone().map(Index) {
            let (id, old) = (store.id(index), extent(store, index));
            match self.document.changed.get(&index) {
                Some(None) => {}
                Some(Some(record)) => self.spell_line(old, |to| to.instance(id, record))?,
                None if store.is_tidy(index) => {
                    store.write_text(old, &mut self.out)?;
                    self.line("")?;
                }
                None => {
                    let record = store.record(index).ok_or_else(|| {
                        let line = store.line(index);
                        invalid(format!(
                            "#{id} cannot be written: it has a syntax error, near line {line}"
                        ))
                    })?;
                    self.spell_line(old, |to| to.instance(id, &record))?;
                }
            }
        }
        Ok(())
    }
}

fn invalid(message: String) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, message)
}
