//! The dimensioning standard that a file declares, on which some conventions depend.

use crate::pmi::model::Pmi;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Standard {
    /// ASME Y14.5, with the year of its edition if the file gives it.
    Asme(Option<u16>),
    Iso,
    /// None is declared, or both are.
    Unknown,
}

impl Standard {
    /// ISO 16792 and ASME Y14.41 are about models, and go with either way of tolerancing.
    pub fn of(pmi: &Pmi) -> Self {
        let (mut asme, mut is_iso) = (None, false);
        for standard in &pmi.standards {
            let name = standard.name.to_uppercase();
            let numbers = || {
                name.split(|it: char| !it.is_ascii_digit())
                    .filter_map(|it| it.parse::<u16>().ok())
            };
            if name.contains("Y14.5") {
                asme = Some(numbers().find(|year| (1900..2200).contains(year)));
            } else if name.contains("ISO") {
                is_iso |= matches!(
                    numbers().next(),
                    None | Some(129 | 1101 | 5459 | 8015 | 14405)
                );
            }
        }
        match (asme, is_iso) {
            (Some(year), false) => Self::Asme(year),
            (None, true) => Self::Iso,
            _ => Self::Unknown,
        }
    }

    pub fn is_asme(self) -> bool {
        matches!(self, Self::Asme(_))
    }
}
