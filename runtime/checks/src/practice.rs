//! The recommended practices that a file's header says it follows.

use stepwright_model::{Check, Finding, Header, Impact, Severity};

use crate::is_named;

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
        Some(Finding::new(check, code, Severity::Warning, message).with_impact(Impact::Form))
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
