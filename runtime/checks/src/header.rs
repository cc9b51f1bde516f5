//! What a file's header says about its schema and the practices that it follows.

use stepwright_model::{Check, Finding, Header, Severity};

use crate::is_named;

/// The application protocol that a file declares, as far as the practices tell them apart.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Protocol {
    /// AP203 edition 1, `CONFIG_CONTROL_DESIGN`.
    Ap203e1,
    /// AP203 edition 2.
    Ap203e2,
    /// AP214, `AUTOMOTIVE_DESIGN`.
    Ap214,
    /// AP242, with its edition if the object identifier gives one.
    Ap242(Option<u8>),
    /// Any other.
    Other,
}

impl Protocol {
    /// The protocol of the header's first schema.
    pub fn of(header: &Header) -> Self {
        let schema = header.schemas.first().map_or("", |schema| schema.trim());
        let schema = schema.to_ascii_uppercase();
        if schema.starts_with("AP242") {
            let mut arcs = schema.split([' ', '.']).filter(|arc| !arc.is_empty());
            Self::Ap242(match arcs.find(|&arc| arc == "442").and(arcs.next()) {
                Some("1") => Some(1),
                Some("2" | "3") => Some(2),
                Some("4") => Some(3),
                Some("7") => Some(4),
                _ => None,
            })
        } else if schema.starts_with("AUTOMOTIVE_DESIGN") {
            Self::Ap214
        } else if schema.starts_with("CONFIG_CONTROL_DESIGN") {
            Self::Ap203e1
        } else if schema.starts_with("AP203") || schema.starts_with("CONFIGURATION_CONTROL") {
            Self::Ap203e2
        } else {
            Self::Other
        }
    }
}

/// A recommended practice, as the header identifies it.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Practice {
    name: &'static str,
    /// The string for the version that is implemented here.
    pub identification: &'static str,
}

impl Practice {
    pub(crate) const fn new(name: &'static str, identification: &'static str) -> Self {
        Self {
            name,
            identification,
        }
    }

    /// Whether a string of `FILE_DESCRIPTION` names some version of this practice.
    pub fn is_named_by(&self, description: &str) -> bool {
        description
            .split("---")
            .any(|field| is_named(field, self.name))
    }

    /// A finding, unless the header has the practice's name with a version and a date.
    pub(crate) fn check(
        &self,
        header: &Header,
        check: Check,
        code: &'static str,
    ) -> Option<Finding> {
        let message = match header
            .description
            .iter()
            .find(|text| self.is_named_by(text))
        {
            Some(text) if is_complete(text) => return None,
            Some(text) => format!(
                "'{text}' in the header is not of the form '{}'",
                self.identification
            ),
            None => format!(
                "FILE_DESCRIPTION does not name the practice that the file uses, as in '{}'",
                self.identification
            ),
        };
        Some(Finding::new(check, code, Severity::Warning, message))
    }
}

fn is_complete(identification: &str) -> bool {
    // The practice itself prints its string with two dashes before the date.
    let fields = identification
        .split("--")
        .map(|field| field.trim_matches(['-', ' ']));
    let is_figure = |field: &str| field.starts_with(|c: char| c.is_ascii_digit());
    matches!(
        fields.collect::<Vec<_>>()[..],
        [kind, _, version, date] if is_named(kind, "CAx-IF Rec.Pracs.") && is_figure(version) && is_figure(date)
    )
}
