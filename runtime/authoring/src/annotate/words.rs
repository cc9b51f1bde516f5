//! The entries that are stated in words: roughness, notes and the dimensioning standard.

use stepwright_checks::pmi::Pmi;
use toml::Spanned;

use super::entries::Entries;
use super::write::{Dialect, Unit};
use super::{Error, spec};

impl Entries<'_, '_> {
    pub fn roughness(&mut self, entry: &Spanned<spec::Roughness>) -> Result<u64, Error> {
        let given = entry.get_ref();
        let items = self.catalogue.items(&given.on)?;
        if !items.iter().all(|item| item.is_face) {
            return self.refuse(&given.on, "only a face has a roughness");
        }
        let parameter = match &given.parameter {
            Some(name) if !name.get_ref().starts_with(['R', 'P', 'W', 'S']) => {
                return self.refuse(
                    name,
                    format!("expected a parameter such as Ra or Rz, not '{name}'"),
                );
            }
            name => name.as_ref().map_or("Ra", |name| name.get_ref()),
        };
        let mut values = vec![(
            "characteristic value",
            self.positive(&given.value, Unit::Micrometre)?,
        )];
        values.extend(self.length(&given.cutoff)?.map(|length| ("cutoff", length)));
        let lay = given
            .lay
            .map(|lay| ("direction of lay".to_owned(), lay.name().to_owned()));
        let property = self
            .writer
            .texture(&items, Some(parameter), &values, lay.as_slice());
        self.done(entry, property)
    }

    pub fn note(&mut self, entry: &Spanned<spec::Note>) -> Result<u64, Error> {
        let spec::Note { text, on } = entry.get_ref();
        if self.dialect == Dialect::Ap224 {
            return self.refuse(entry, "AP224 has no place for a note");
        } else if text.get_ref().trim().is_empty() {
            return self.refuse(text, "a note needs some text");
        }
        let items = on.as_ref().map(|on| self.catalogue.items(on)).transpose()?;
        let note = self.writer.note(&items.unwrap_or_default(), text.get_ref());
        self.done(entry, note)
    }

    /// Declares the standard for a product definition, unless the file does so already.
    pub fn standard(
        &mut self,
        name: &Spanned<String>,
        definition: u64,
        existing: &Pmi,
    ) -> Result<(), Error> {
        let text = name.get_ref().trim();
        let mut declared = existing.standards.iter();
        let other = declared
            .clone()
            .find(|it| it.role.as_deref() == Some("dimensioning standard"));
        if text.is_empty() {
            self.refuse(
                name,
                "expected a standard such as 'ISO 1101:2017' or 'ASME Y14.5-2018'",
            )
        } else if self.dialect == Dialect::Ap224 {
            self.refuse(name, "AP224 has no place for a dimensioning standard")
        } else if declared.any(|it| it.name == text) {
            Ok(())
        } else if let Some(other) = other {
            self.refuse(
                name,
                format!(
                    "the file declares the dimensioning standard '{}'",
                    other.name
                ),
            )
        } else {
            let reference = self.writer.standard(text, definition);
            self.done(name, reference).map(drop)
        }
    }
}
