//! The application protocol that a file's header declares.

use stepwright_model::Header;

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
        let schema = header.schemas.first();
        let Some(declared) = schema.and_then(|schema| stepwright_catalog::resembled(schema)) else {
            return Self::Other;
        };
        match (declared.edition.protocol, declared.edition.number) {
            ("AP203", 1) => Self::Ap203e1,
            ("AP203", _) => Self::Ap203e2,
            ("AP214", _) => Self::Ap214,
            ("AP242", number) => Self::Ap242(declared.certain.then_some(number)),
            _ => Self::Other,
        }
    }
}
