//! Parameters as Rust values.

use std::fmt;

use super::dictionary::{Dictionary, EntityId, SymbolId, TypeId};
use super::instance::{Entity, Instance};
use super::list::List;
use super::model::Model;
use super::owned::Id;
use crate::store::tag;
use crate::{Param, ParamView, Value};

/// A value that an accessor can return.
pub trait Decode<'m>: Sized {
    /// The value, if the parameter is of this type.
    #[doc(hidden)]
    fn decode(raw: Raw<'m>) -> Option<Self>;

    /// The same for a parameter that has been decoded before, and so need not be verified.
    #[doc(hidden)]
    #[inline]
    fn decode_again(raw: Raw<'m>) -> Option<Self> {
        Self::decode(raw)
    }
}

/// A parameter with its model.
#[doc(hidden)]
#[derive(Debug, Clone, Copy)]
pub struct Raw<'m> {
    pub(super) model: &'m Model<'m>,
    pub(super) param: Param,
}

impl<'m> Raw<'m> {
    #[inline]
    pub fn new(model: &'m Model<'m>, param: Param) -> Self {
        Self { model, param }
    }

    #[inline]
    pub fn get<X: Decode<'m>>(self) -> Option<X> {
        X::decode(self)
    }

    /// The parameter inside any type keywords: an attribute that narrows a SELECT still has them.
    #[inline]
    pub(super) fn bare(self) -> Param {
        match self.param.tag() {
            tag::TYPED => self.inner(),
            _ => self.param,
        }
    }

    #[inline(never)]
    fn inner(self) -> Param {
        let mut param = self.param;
        while let ParamView::Typed(_, inner) = self.model.store().view(param) {
            param = inner;
        }
        param
    }

    /// A real that is not written as a plain one.
    #[inline(never)]
    fn other_real(self) -> Option<f64> {
        match self.view() {
            ParamView::Real(value) => Some(value),
            ParamView::Integer(value) => Some(value as f64),
            _ => None,
        }
    }

    #[inline(never)]
    fn other_integer(self) -> Option<i64> {
        match self.view() {
            ParamView::Integer(value) => Some(value),
            // A NUMBER that a subtype narrows to INTEGER is still written as a real.
            ParamView::Real(value) => Some(value as i64).filter(|&whole| whole as f64 == value),
            _ => None,
        }
    }

    #[inline]
    fn view(self) -> ParamView {
        self.model.store().view(self.bare())
    }

    /// The enumeration item.
    #[inline]
    pub fn item(self, dictionary: &'static Dictionary) -> Option<SymbolId> {
        match self.view() {
            ParamView::Enumeration(keyword) => {
                self.model.binding(dictionary).meanings[keyword.index()].symbol
            }
            _ => None,
        }
    }

    /// Offers each entity of the instance to `member`, subtypes first.
    #[inline]
    pub fn select_entity<X>(
        self,
        dictionary: &'static Dictionary,
        member: fn(EntityId, Instance<'m>) -> Option<X>,
    ) -> Option<X> {
        let instance = Instance::decode(self)?;
        let mut entities = instance.layout_in(dictionary).entities().iter().rev();
        entities.find_map(|&entity| member(entity, instance))
    }

    /// Offers the parameter's type to `member`, then each type that it is defined as.
    #[inline]
    pub fn select_typed<X>(
        self,
        dictionary: &'static Dictionary,
        member: fn(TypeId, Self) -> Option<X>,
    ) -> Option<X> {
        let ParamView::Typed(keyword, inner) = self.model.store().view(self.param) else {
            return None;
        };
        let named = self.model.binding(dictionary).meanings[keyword.index()].ty?;
        let inner = Self::new(self.model, inner);
        let mut types = dictionary.definitions(named);
        types.find_map(|ty| member(ty, inner))
    }
}

/// A LOGICAL value.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Logical {
    /// `.F.`
    False,
    /// `.U.`
    Unknown,
    /// `.T.`
    True,
}

impl Logical {
    pub(super) fn from_keyword(keyword: &str) -> Option<Self> {
        match keyword {
            "F" => Some(Self::False),
            "U" => Some(Self::Unknown),
            "T" => Some(Self::True),
            _ => None,
        }
    }

    /// TRUE or FALSE; `None` for UNKNOWN.
    pub fn known(self) -> Option<bool> {
        (self != Self::Unknown).then_some(self == Self::True)
    }
}

impl From<bool> for Logical {
    fn from(value: bool) -> Self {
        if value { Self::True } else { Self::False }
    }
}

/// As EXPRESS spells it: `TRUE`, `FALSE` or `UNKNOWN`.
impl fmt::Display for Logical {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::False => "FALSE",
            Self::Unknown => "UNKNOWN",
            Self::True => "TRUE",
        })
    }
}

/// A BINARY value.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Binary<'m>(pub(super) &'m str);

impl<'m> Binary<'m> {
    /// Its Part 21 digits: the number of unused leading bits, then hexadecimal.
    pub fn digits(&self) -> &'m str {
        self.0
    }

    /// Its bits, from the first.
    pub fn bits(&self) -> impl Iterator<Item = bool> + use<'m> {
        let mut digits = self.0.chars().filter_map(|digit| digit.to_digit(16));
        let unused = digits.next().unwrap_or(0) as usize;
        digits
            .flat_map(|digit| [8, 4, 2, 1].map(|bit| digit & bit != 0))
            .skip(unused)
    }
}

/// Its bits, such as `010`.
impl fmt::Display for Binary<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digit = |bit| if bit { '1' } else { '0' };
        f.pad(&self.bits().map(digit).collect::<String>())
    }
}

impl<'m> Decode<'m> for Instance<'m> {
    #[inline]
    fn decode(raw: Raw<'m>) -> Option<Self> {
        let index = raw
            .param
            .as_reference()
            .or_else(|| raw.bare().as_reference())?;
        Some(raw.model.instance(index))
    }
}

impl<'m, T: Entity<'m>> Decode<'m> for T {
    #[inline]
    fn decode(raw: Raw<'m>) -> Option<Self> {
        Instance::decode(raw)?.cast()
    }

    #[inline]
    fn decode_again(raw: Raw<'m>) -> Option<Self> {
        Instance::decode(raw).map(T::wrap)
    }
}

impl<'m, X: Decode<'m>> Decode<'m> for Option<X> {
    #[inline]
    fn decode(raw: Raw<'m>) -> Option<Self> {
        match raw.bare().tag() {
            tag::UNSET => Some(None),
            _ => X::decode(raw).map(Some),
        }
    }
}

impl Decode<'_> for f64 {
    #[inline]
    fn decode(raw: Raw<'_>) -> Option<Self> {
        raw.param.as_real().or_else(|| raw.other_real())
    }
}

impl Decode<'_> for i64 {
    #[inline]
    fn decode(raw: Raw<'_>) -> Option<Self> {
        match raw.param.tag() {
            tag::INTEGER => Some(raw.param.signed_payload()),
            _ => raw.other_integer(),
        }
    }
}

impl Decode<'_> for Logical {
    #[inline]
    fn decode(raw: Raw<'_>) -> Option<Self> {
        match raw.view() {
            ParamView::Enumeration(item) => Self::from_keyword(raw.model.store().keyword(item)),
            _ => None,
        }
    }
}

impl Decode<'_> for bool {
    #[inline]
    fn decode(raw: Raw<'_>) -> Option<Self> {
        Logical::decode(raw)?.known()
    }
}

impl<'m> Decode<'m> for &'m str {
    #[inline]
    fn decode(raw: Raw<'m>) -> Option<Self> {
        matches!(raw.view(), ParamView::String).then(|| raw.model.store().text(raw.bare()))
    }
}

impl<'m> Decode<'m> for Binary<'m> {
    fn decode(raw: Raw<'m>) -> Option<Self> {
        matches!(raw.view(), ParamView::Binary).then(|| Self(raw.model.store().text(raw.bare())))
    }
}

/// The parameter as the store holds it, for a GENERIC attribute or to read its type keyword.
impl Decode<'_> for Param {
    #[inline]
    fn decode(raw: Raw<'_>) -> Option<Self> {
        Some(raw.param)
    }
}

/// The `#` number of the instance that a parameter refers to.
impl Decode<'_> for Id {
    fn decode(raw: Raw<'_>) -> Option<Self> {
        Instance::decode(raw).map(|instance| instance.id())
    }
}

impl Decode<'_> for String {
    fn decode(raw: Raw<'_>) -> Option<Self> {
        raw.get::<&str>().map(str::to_owned)
    }
}

impl<'m, X: Decode<'m>> Decode<'m> for Vec<X> {
    fn decode(raw: Raw<'m>) -> Option<Self> {
        List::decode(raw).map(|list| list.to_vec())
    }
}

impl Decode<'_> for Value {
    fn decode(raw: Raw<'_>) -> Option<Self> {
        Some(raw.model.store().value(raw.param))
    }
}
