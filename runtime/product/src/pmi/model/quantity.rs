use serde::{Serialize, Serializer};

/// What a [`Quantity`] measures, going by its unit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum QuantityKind {
    /// A length.
    Length,
    /// A plane angle.
    Angle,
    /// Anything else. The value is not converted.
    Other,
}

/// A number with its unit. It is serialised as [`value`](Self::value), and displayed as written.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Quantity {
    /// The measure's instance.
    pub instance: u64,
    /// In millimetres or degrees.
    pub value: f64,
    /// In the file's own unit.
    pub written: f64,
    /// That unit's symbol, such as `mm`, `in` or `°`.
    pub unit: String,
    /// What the unit measures.
    pub kind: QuantityKind,
    /// How many decimal places to show, if the file says.
    pub decimals: Option<u8>,
    /// Whether a value below 1 is shown with a zero before the point.
    pub leading_zero: bool,
}

impl Serialize for Quantity {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_f64(self.value)
    }
}
